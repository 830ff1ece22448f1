"""Cells and files in, clean typed values out. A value is cleaned here and nowhere else."""
