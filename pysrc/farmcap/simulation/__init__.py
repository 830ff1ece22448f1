"""The Miu-Ozdemir model of correlated default and loss, as Sakaimbo and Pederson (2009) apply it."""

from farmcap.simulation.attribution import Concentration, Contributions, concentration, contributions
from farmcap.simulation.book import LoanBook
from farmcap.simulation.engine import Simulation, simulate
from farmcap.simulation.land import land_factor
from farmcap.simulation.parameters import Parameters
from farmcap.simulation.risk import Level, Risk
from farmcap.simulation.stress import StressCase, stress_test
from farmcap.simulation.what_if import Change, WhatIf, compare

__all__ = [
    "Change",
    "Concentration",
    "Contributions",
    "Level",
    "LoanBook",
    "Parameters",
    "Risk",
    "Simulation",
    "StressCase",
    "WhatIf",
    "compare",
    "concentration",
    "contributions",
    "land_factor",
    "simulate",
    "stress_test",
]
