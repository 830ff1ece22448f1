"""The Miu-Ozdemir model of correlated default and loss, as Sakaimbo and Pederson (2009) apply it."""

from farmcap.simulation.engine import Simulation, simulate
from farmcap.simulation.land import land_factor
from farmcap.simulation.parameters import Parameters
from farmcap.simulation.risk import Level, Risk
from farmcap.simulation.stress import StressCase, stress_test

__all__ = ["Level", "Parameters", "Risk", "Simulation", "StressCase", "land_factor", "simulate", "stress_test"]
