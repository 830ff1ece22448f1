"""Excel for Windows: COM, installing, and finding faults."""
