"""Each kind of table, by topic: cells in, clean typed values out."""
