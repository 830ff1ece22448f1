"""Inputs and sheets that several templates have."""
