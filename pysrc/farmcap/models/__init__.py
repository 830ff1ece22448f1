"""Closed forms and estimators. They take arrays or frames and know nothing of cells or files."""

from farmcap.models.capital import LoanLoss, beta_var, capital_reserve, loan_loss
from farmcap.models.migration import MigrationMatrix, migration_matrix
from farmcap.models.rating_history import RatingHistory
from farmcap.models.structural import distance_to_default, merton_pd

__all__ = [
    "LoanLoss",
    "MigrationMatrix",
    "RatingHistory",
    "beta_var",
    "capital_reserve",
    "distance_to_default",
    "loan_loss",
    "merton_pd",
    "migration_matrix",
]
