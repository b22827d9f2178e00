"""The brazed-plate evaporator."""

from typing import ClassVar

from ..modelling.smoothing import Expr
from ..modelling.variables import Defaults
from ..physics.channel.boiling_plates import BoilingPlates
from .plate_condenser import PlateCondenser


class PlateEvaporator(PlateCondenser):
    """A brazed-plate evaporator in counterflow with water or a brine.

    It has the plate condenser's geometry and variables, and boils by Amalfi, Vakili-Farahani and Thome. It can flood
    and dry out. The refrigerant, its state and all dimensions are assumed.
    """

    stop_time = 100.0
    defaults: ClassVar[Defaults] = {
        "use_m_flow_out": 0,
        "use_T_in": 0,
        "n_plates": 24,
        "A_outlet": 3e-4,
        "p_start": 3.3e5,
        "T_in": 275,
        "h_in": 2.5e5,
        "h_backflow": 4.07e5,
        "p_sink": 3.3e5,
        "m_flow_secondary": 0.4,
        "T_secondary_in": 285.15,
    }

    def _channels(self, count: Expr) -> BoilingPlates:
        return BoilingPlates(**vars(super()._channels(count)))
