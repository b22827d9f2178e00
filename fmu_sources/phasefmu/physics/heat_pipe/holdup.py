"""Where the liquid sits on each side. A holdup is the share of a tube's volume that liquid takes."""

import casadi as ca

from ...modelling.smoothing import Expr, clip, smooth_max, smooth_min, smooth_ramp, smooth_step
from ..correlations.slow_two_phase import DRIFT_HORIZONTAL, DRIFT_VERTICAL, slug_void
from ..correlations.two_phase import GRAVITY
from .line import Flow
from .side import Side
from .tube import Tube

_WIDTH = 0.02
"""Holdup over which liquid passes from filling one tube to filling the next."""
_SPILL = 0.05
"""Holdup short of 1 from which a line spills over without any bubbles in it."""
_BLOW_THROUGH = 0.2
"""Holdup over which vapour breaks through liquid that it is pushing."""
_NEWTON_STEPS = 4
_DRY_SUPERHEAT = 1.0
"""Kelvin of superheat from which no liquid leaves the liquid line."""


class EvaporatorHoldup:
    """Bubbles swell the liquid in the evaporator, then lift the rest up the vapour line, and at last out of it.

    `carried_over` and `pushed_back` are the liquid's share of the volume flow out of the top and out of the bottom.
    `retained` is the holdup that fast vapour leaves behind in the coil, and `undrained` that at which it blows back.
    """

    def __init__(self, side: Side, coil: Tube, line: Tube, vapour_speed: Expr, retained: Expr, undrained: Expr) -> None:
        distribution = 1 / (1 - retained)
        # The vapour's speed grows evenly along the wetted length. Kept off zero, where the mean void is 0 / 0.
        swell = distribution * vapour_speed / (DRIFT_HORIZONTAL * ca.sqrt(GRAVITY * coil.d_inner)) + 1e-4

        def holdup_up_to(level: Expr) -> Expr:
            return level - (level - ca.log1p(swell * level) / swell) / distribution

        holdup, brimful = side.liquid_volume / coil.volume, holdup_up_to(1)
        self.coil = smooth_min(holdup, brimful, _WIDTH)
        self.line = (holdup - self.coil) * coil.volume / line.volume
        self.wetted = self.coil / brimful
        for _ in range(_NEWTON_STEPS):
            slope = 1 - slug_void(vapour_speed * self.wetted, coil.d_inner, DRIFT_HORIZONTAL, distribution)
            self.wetted = ca.fmax(self.wetted - (holdup_up_to(self.wetted) - self.coil) / slope, self.coil)

        speed_in_line = vapour_speed * coil.cross_section / line.cross_section
        void = smooth_max(slug_void(speed_in_line, line.d_inner, DRIFT_VERTICAL), _SPILL, _SPILL)
        self.carried_over = _share((self.line - 1 + void) / void)
        self.pushed_back = smooth_step(holdup - undrained, 0, _BLOW_THROUGH)
        self.head_in_coil = GRAVITY * side.liquid.rho * coil.rise * self.coil
        self.head_in_line = GRAVITY * side.liquid.rho * line.rise * self.line


class CondenserHoldup:
    """Liquid runs down the condenser, stands in the liquid line, and floods the condenser once that line is full.

    `fed` is the liquid's share of the volume flow out of the bottom, and `void` the bubbles' share of the column.
    """

    def __init__(self, side: Side, coil: Tube, line: Tube, arriving: Flow, v_drain: Expr, void: Expr) -> None:
        # Condensate runs half the length on average, and liquid that was carried over runs all of it.
        shallow = ca.fmax(arriving.vapour / 2 + arriving.liquid, 0) / side.liquid.rho * coil.length / v_drain
        running = shallow / (1 + shallow / coil.volume)  # a deep stream runs faster, and never fills the tube
        room = line.volume * (1 - void)
        standing = side.liquid_volume**2 / (side.liquid_volume + running + 1e-9 * line.volume) / room
        level = smooth_min(standing, 1, _WIDTH)
        self.line = level * (1 - void)
        self.coil = smooth_min((side.liquid_volume - level * room) / coil.volume, 1, _WIDTH)
        pool = (standing - level) * room / coil.volume
        # The last liquid lingers in superheated vapour. Were it to drain, the loop would pump heat uphill.
        self.fed = smooth_step(self.line, 0, _SPILL) * smooth_step(side.T - side.T_saturation, _DRY_SUPERHEAT, 0)
        self.head = GRAVITY * side.liquid.rho * (line.rise * self.line + coil.rise * pool)

    @staticmethod
    def spilled(side: Side, coil: Tube, line: Tube) -> Expr:
        """The liquid's share of the volume flow back out of the top."""
        return smooth_step((side.liquid_volume - line.volume) / coil.volume, 1 - _SPILL, 1)


def _share(x: Expr) -> Expr:
    """x between 0 and 1, with the corner at 0 rounded off."""
    return clip(smooth_ramp(x, _WIDTH), 0, 1)
