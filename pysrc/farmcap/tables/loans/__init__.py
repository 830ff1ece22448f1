"""Loan tapes, and the scales and small tables that go with them."""
