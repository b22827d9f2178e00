"""Heat transfer inside a coil, whose surface is part wet and part dry."""

from collections.abc import Callable
from itertools import pairwise

import casadi as ca

from ...modelling.smoothing import Expr, blend, smooth_max, smooth_min, smooth_step
from ..correlations.single_phase import LAMINAR_NUSSELT, gnielinski
from ..correlations.slow_two_phase import chato, cooper
from ..fluids import Phase
from .jacket import Jacket
from .side import Side
from .tube import Tube

_DT_FLOOR = 0.02
_REVERSAL_WIDTH = 0.1
"""Kelvin between wall and fluid from which boiling or condensation is fully under way."""
_DRY_SUPERHEAT = 2.0
_LANDING_SHARE = 0.02
"""Share of a dry coil that the tongue of entering liquid can wet."""
_FLUX_PASSES = 3
_LEVEL_WIDTH = 0.5
"""Of a cell: the length over which the level passes from one cell to the next."""


class Coil:
    """Either coil can boil or condense. Conductances are from the jacket's stream to the fluid, for the whole coil."""

    def __init__(self, tube: Tube, jacket: Jacket, side: Side, factor_boiling: Expr, factor_condensing: Expr) -> None:
        self.tube, self._jacket, self._side = tube, jacket, side
        molar_mass = side.isobar.fluid.molar_mass
        self._still = still = LAMINAR_NUSSELT * side.liquid.k / tube.d_inner
        self._boiling = self._changing_phase(lambda q: still + factor_boiling * cooper(q, side.isobar.r, molar_mass))
        self._condensing = self._changing_phase(
            lambda q: factor_condensing * chato(q, tube.d_inner, side.liquid, side.vapour)
        )

    @property
    def vapour_speed_if_wet(self) -> Expr:
        """The superficial speed at the outlet, were the whole surface boiling."""
        side = self._side
        heat = self._boiling * smooth_max(self._jacket.T_mean - side.T_saturation, 0, _DT_FLOOR)
        return heat / (side.isobar.latent_heat * side.vapour.rho * self.tube.cross_section)

    @property
    def warming_rate(self) -> Expr:
        """The share of its subcooling that standing liquid loses each second, by conduction from the wall."""
        liquid = self._side.liquid
        return 4 * LAMINAR_NUSSELT * liquid.k / (liquid.rho * liquid.cp * self.tube.d_inner**2)

    def exchange(
        self,
        *,
        wetted: Expr,
        flooded: Expr,
        m_flow_vapour: Expr,
        m_flow_liquid: Expr,
        m_flow_landing: Expr = 0.0,
        head: Expr = 0.0,
        is_wet_from_below: bool = False,
    ) -> Expr:
        """The heat into the fluid. It can boil on the `wetted` share, and condense on all but the `flooded` one.

        `m_flow_landing` is liquid that runs in along the wall, and `head` the weight of that above the coil.
        """
        side, jacket = self._side, self._jacket
        cells, dry_wall = len(jacket.temperatures), self._convecting(side.vapour, m_flow_vapour)
        wet_shares = _filled_from_below(wetted, cells) if is_wet_from_below else [wetted] * cells
        cooling = blend(flooded, self._condensing, self._convecting(side.liquid, m_flow_liquid))
        dT, inner = jacket.T_wall_mean - side.T, []
        for heating in (blend(share, dry_wall, self._boiling) for share in wet_shares):
            # Each takes over from a value below both, so that the heat never falls as the wall gets warmer.
            least = 1 / (1 / heating + 1 / cooling)
            overall = blend(smooth_step(ca.fabs(dT), 0, _REVERSAL_WIDTH), least, ca.if_else(dT > 0, heating, cooling))
            # A cell's wet and dry wall share a temperature, so its inner conductance gives their parallel sum.
            inner.append(1 / (1 / overall - 1 / jacket.conductance))
        # A trickle boils on a dry wall at once. Were the vapour to give the heat, it would shrink and draw more.
        dry = smooth_step(ca.fmin(side.T, jacket.T_wall_mean) - side.T_saturation, 0, _DRY_SUPERHEAT)
        most = _LANDING_SHARE * self._boiling * ca.fmax(jacket.T_mean - side.T_saturation, _DT_FLOOR)
        sizzling = dry * smooth_min(ca.fmax(m_flow_landing, 0) * side.isobar.latent_heat, most, most)
        # Liquid that does not boil is as cool as its surface. Any warmer, and the loop would pump heat uphill.
        rising = self._still * self.tube.area_inner * side.above_surface(head)
        return jacket.heat_into(side.T, inner, sizzling + rising)

    def _overall(self, alpha: Expr) -> Expr:
        return 1 / (1 / (alpha * self.tube.area_inner) + 1 / self._jacket.conductance)

    def _convecting(self, phase: Phase, m_flow: Expr) -> Expr:
        Re = m_flow / self.tube.cross_section * self.tube.d_inner / phase.mu
        return self._overall(gnielinski(Re, phase.prandtl) * phase.k / self.tube.d_inner)

    def _changing_phase(self, alpha_at: Callable[[Expr], Expr]) -> Expr:
        """The coefficient depends on the heat flux that it lets through, so a few passes find both."""
        dT = smooth_max(ca.fabs(self._jacket.T_mean - self._side.T_saturation), _DT_FLOOR, _DT_FLOOR)
        overall = self._jacket.conductance / 2
        for _ in range(_FLUX_PASSES):
            overall = self._overall(alpha_at(overall * dT / self.tube.area_inner))
        return overall


def _filled_from_below(wetted: Expr, cells: int) -> list[Expr]:
    """Each cell's wet share, in the order of a stream that enters at the top."""
    level = cells * wetted
    below_faces = [0, *(smooth_min(level, face, _LEVEL_WIDTH) for face in range(1, cells)), level]
    return [upper - lower for lower, upper in pairwise(below_faces)][::-1]
