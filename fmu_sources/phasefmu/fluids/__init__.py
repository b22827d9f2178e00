"""Fluid properties as CasADi expressions in coefficients that are fitted to CoolProp."""

from .catalogues import WORKING_FLUIDS
from .phase import Phase
from .working import Fluid, Isobar

__all__ = ["WORKING_FLUIDS", "Fluid", "Isobar", "Phase"]
