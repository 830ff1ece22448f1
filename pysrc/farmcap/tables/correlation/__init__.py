"""Systems of equations, and rating classes for the copula."""
