"""Correlation matrices, joint default, and the regressions of risk classes (Yan and others)."""
