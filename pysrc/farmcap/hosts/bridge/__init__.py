"""Answering the VBA, in either spreadsheet."""
