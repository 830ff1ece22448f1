"""The three-year capital plan: a rating mix under a path of land values, through the accounts to the ratios."""

from farmcap.simulation.plan.beta_model import CreditModel, project
from farmcap.simulation.plan.breaches import breach_chances, breaching_changes, headroom
from farmcap.simulation.plan.credit import Path, Portfolio
from farmcap.simulation.plan.terms import Terms

__all__ = ["CreditModel", "Path", "Portfolio", "Terms", "breach_chances", "breaching_changes", "headroom", "project"]
