"""The brazed-plate condenser."""

from math import radians
from typing import ClassVar

import casadi as ca

from ..modelling.equations import Equations
from ..modelling.smoothing import Expr
from ..modelling.variables import Defaults, Parameter
from ..physics.channel.passages import Plates
from ..physics.channel.secondary import PassingStream
from ..physics.channel.two_stream import TwoStreamExchanger


class PlateCondenser(TwoStreamExchanger):
    """A brazed-plate condenser in counterflow with water or a brine.

    Vapour, two-phase and liquid zones share its length, and each can vanish and return. The flows and the water
    temperature follow Giovannini and Lorenzini, Switching criteria analysis for a condenser moving boundary model.
    The refrigerant, its state and all dimensions are assumed.
    """

    stop_time = 200.0
    cells = (2, 4, 2)
    defaults: ClassVar[Defaults] = {
        "fluid": "R134a",
        "use_m_flow_out": 1,
        "void_model": 1,
        "A_outlet": 1.05e-6,
        "p_start": 1.3e6,
        "rho_wall": 7900,
        "m_flow_noise": 5e-4,
        "m_flow_in": 0.05,
        "m_flow_out_set": 0.05,
        "T_in": 343.15,
        "h_in": 4.47e5,
        "h_backflow": 2.56e5,
        "p_sink": 3e5,
    }

    n_plates = Parameter(16, "1", "Number of plates, with the two at the ends", min=3)
    plate_length = Parameter(0.5, "m", "Length of a plate between its ports", above=0)
    plate_width = Parameter(0.11, "m", "Width of a plate", above=0)
    plate_gap = Parameter(0.002, "m", "Mean gap between two plates: the depth of the corrugation", above=0)
    plate_thickness = Parameter(0.0004, "m", "Thickness of a plate", above=0)
    chevron_angle = Parameter(radians(60), "rad", "Angle between the corrugation and the flow", min=0.17, max=1.4)
    enlargement = Parameter(1.2, "1", "Developed over projected area of a plate", min=1, max=2)

    def equations(self, eq: Equations) -> None:
        # The end plates have fluid on one side only.
        self.area = self.area_secondary = (self.n_plates - 2) * self.plate_length * self.plate_width * self.enlargement
        refrigerant_channels = ca.floor((self.n_plates - 1) / 2)
        refrigerant_side = self._channels(refrigerant_channels)
        water_side = self._channels(self.n_plates - 1 - refrigerant_channels)

        brine, G = self.brine, self.m_flow_secondary / water_side.cross_section

        def conductance(T: Expr) -> Expr:
            return self.secondary_conductance(water_side.alpha_single_phase(G, brine.mu(T), brine.k(T), brine.cp(T)))

        channel = self.channel(eq, refrigerant_side, self.area * self.plate_thickness)
        self.flow_against(eq, channel, PassingStream(channel.cells, self.feed(channel), conductance))
        T_bulk = (self.T_secondary_in + self.T_secondary_out) / 2
        gradient = water_side.gradient_single_phase(G, brine.mu(T_bulk), 1 / brine.rho(T_bulk))
        self.dp_secondary = gradient * self.plate_length

    def _channels(self, count: Expr) -> Plates:
        return Plates(
            length=self.plate_length,
            cross_section=count * self.plate_width * self.plate_gap,
            area=self.area,
            d_hydraulic=2 * self.plate_gap / self.enlargement,
            gap=self.plate_gap,
            chevron_angle=self.chevron_angle,
        )
