"""The Miu-Ozdemir model of correlated default and loss, as Sakaimbo and Pederson (2009) apply it."""

from farmcap.simulation.engine.attribution import Concentration, Contributions, concentration, contributions
from farmcap.simulation.engine.book import LoanBook
from farmcap.simulation.engine.land import land_factor
from farmcap.simulation.engine.parameters import Parameters
from farmcap.simulation.engine.risk import Level, Risk
from farmcap.simulation.engine.run import Simulation, simulate
from farmcap.simulation.questions.cases import Case
from farmcap.simulation.questions.downturn import downturn_lgd, downturn_markup
from farmcap.simulation.questions.reverse import reverse_stress
from farmcap.simulation.questions.sensitivity import tornado, two_way
from farmcap.simulation.questions.stress import StressCase, stress_test
from farmcap.simulation.questions.what_if import Change, WhatIf, compare

__all__ = [
    "Case",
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
    "downturn_lgd",
    "downturn_markup",
    "land_factor",
    "reverse_stress",
    "simulate",
    "stress_test",
    "tornado",
    "two_way",
]
