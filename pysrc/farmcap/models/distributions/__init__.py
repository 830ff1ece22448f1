"""Distributions of loss and revenue, in closed form."""
