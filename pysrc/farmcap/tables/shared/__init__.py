"""What the readers of several topics have in common."""
