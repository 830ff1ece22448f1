"""What a board asks of the engine: stress tests, what-ifs and sensitivities."""
