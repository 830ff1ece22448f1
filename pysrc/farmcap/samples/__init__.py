"""Synthetic data, for the templates to start with."""
