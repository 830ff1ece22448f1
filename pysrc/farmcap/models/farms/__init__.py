"""Default and loss from farms' own statements (Katchova and Barry; Yan and others)."""
