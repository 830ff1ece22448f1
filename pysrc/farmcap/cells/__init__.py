"""Files, ranges, numbers, dates and headings."""
