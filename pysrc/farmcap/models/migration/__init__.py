"""Rating histories, their migration matrices, and what follows from those (Deng, chapter 6)."""
