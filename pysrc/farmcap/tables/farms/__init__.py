"""Panels of farms' statements, and scorecards."""
