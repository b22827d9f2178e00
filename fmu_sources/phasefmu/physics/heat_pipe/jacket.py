"""The liquid stream around a coil, and the tube wall between it and the working fluid."""

from collections.abc import Sequence
from math import pi

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr
from ..correlations.coils import garimella
from ..fluids import Brine
from .tube import Tube

_SETTLING_RENEWAL = 1e-4
"""Share of its contents that a standing stream renews each second while the start is sought, so that it has one."""


class Jacket:
    """A stream through the annulus between `tube` and `shell`, as stirred cells. The shell follows the stream.

    `conductance` is that from the stream to the tube, and `heat_given` is read from where it enters to where it leaves.
    """

    def __init__(
        self,
        eq: Equations,
        name: str,
        brine: Brine,
        m_flow: Expr,
        T_in: Expr,
        *,
        allow_backflow: Expr,
        tube: Tube,
        shell: Tube,
        d_coil: Expr,
        rho_cp_wall: Expr,
        factor: Expr,
        cells: int,
    ) -> None:
        self._stream, self._wall = (
            [eq.state(f"T_{kind}_{i + 1}", f"{text}, cell {i + 1}", scale=300, guess=T_in) for i in range(cells)]
            for kind, text in ((name, f"The {name} stream"), (f"wall_{name}", f"The tube in the {name} stream"))
        )
        self.temperatures = [cell.value for cell in self._stream]
        is_reversed = allow_backflow * (m_flow < 0)
        self.T_mean = sum(self.temperatures) / cells
        self.T_out = ca.if_else(is_reversed, self.temperatures[0], self.temperatures[-1])
        self.T_wall_mean = sum(wall.value for wall in self._wall) / cells

        cross_section, d_hydraulic = shell.cross_section - pi / 4 * tube.d_outer**2, shell.d_inner - tube.d_outer
        # A fixed mass keeps the energy balance exact, and a brine's density hardly changes.
        mass = cross_section * tube.length * brine.rho(ca.fmax(brine.T_min, 278.15))
        m_flow = ca.fmax(ca.if_else(is_reversed, -m_flow, m_flow), eq.settling * _SETTLING_RENEWAL * mass)
        mu, k = brine.mu(self.T_mean), brine.k(self.T_mean)
        nusselt = garimella(
            m_flow / cross_section * d_hydraulic / mu, mu * brine.cp(self.T_mean) / k, d_hydraulic / d_coil
        )
        self.conductance = factor * nusselt * k / d_hydraulic * tube.area_outer

        shell_capacity, self._wall_capacity = rho_cp_wall * shell.wall_volume, rho_cp_wall * tube.wall_volume
        h_in, h = brine.h(T_in), [brine.h(T) for T in self.temperatures]
        upstream = [ca.if_else(is_reversed, *sides) for sides in zip([*h[1:], h_in], [h_in, *h[:-1]], strict=True)]
        for cell, wall, h_entering, h_leaving in zip(self._stream, self._wall, upstream, h, strict=True):
            gain = cells * m_flow * (h_entering - h_leaving) - self.conductance * (cell.value - wall.value)
            cell.rate = gain / (mass * brine.cp(cell.value) + shell_capacity)
        self.heat_given = m_flow * (h_in - ca.if_else(is_reversed, h[0], h[-1]))
        self.energy = mass * sum(h) / cells + shell_capacity * self.T_mean + self._wall_capacity * self.T_wall_mean

    def heat_into(self, T_fluid: Expr, inner_conductances: Sequence[Expr], extra: Expr) -> Expr:
        """Join the tube to the fluid inside it, and return the heat that the fluid takes up, `extra` included.

        Each cell's conductance is that of a whole coil like it.
        """
        heats = [inner * (wall.value - T_fluid) for inner, wall in zip(inner_conductances, self._wall, strict=True)]
        for cell, wall, heat in zip(self._stream, self._wall, heats, strict=True):
            wall.rate = (self.conductance * (cell.value - wall.value) - heat - extra) / self._wall_capacity
        return sum(heats) / len(heats) + extra
