"""Fluid properties as CasADi expressions in coefficients that are fitted to CoolProp."""

from .catalogues import SECONDARY_FLUIDS, WORKING_FLUIDS
from .phase import Phase
from .secondary import Brine, SecondaryFluid
from .working import Fluid, Isobar

__all__ = ["SECONDARY_FLUIDS", "WORKING_FLUIDS", "Brine", "Fluid", "Isobar", "Phase", "SecondaryFluid"]
