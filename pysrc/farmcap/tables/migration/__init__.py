"""Rating histories and migration matrices."""
