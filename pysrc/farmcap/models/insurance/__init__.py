"""Heat and yield insurance, and how a risky revenue is valued (Deng, chapters 3 to 5)."""
