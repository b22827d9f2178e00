"""How a flow carries a cell's profile along, for the working fluid and the secondary stream alike."""

from dataclasses import dataclass

import casadi as ca

from ...modelling.smoothing import Expr, clip, smooth_ramp

_FLATTENING = 6.0
_LEVELLING = 20.0


@dataclass(frozen=True)
class Passing:
    """A stream on its way through one cell. Flows are relative to the cell's faces, but for `m_flow`."""

    m_flow: Expr
    entering: Expr
    leaving: Expr
    supported: Expr
    """The `excess` that the rise from what enters to the mean would give in steady state."""
    excess: Expr
    """From the mean to the end."""
    step_ahead: Expr
    """From the end to the next cell's mean."""

    @property
    def _borne_out(self) -> Expr:
        """`excess`, as far as the rise up to the mean supports it."""
        return clip(self.excess, ca.fmin(2 * self.supported, 0), ca.fmax(2 * self.supported, 0))

    @property
    def stretch(self) -> Expr:
        """How the cell's span changes with its mass."""
        growth = self.entering - self.leaving
        return self.excess * ca.fmin(growth, 0) + self._borne_out * ca.fmax(growth, 0)

    def renewal(self, gradient: Expr, lightness: Expr = 0) -> Expr:
        """What the flow adds to the parcel at the end, where the steady profile has `gradient` times `excess`.

        `lightness` is by how much the parcel's specific volume exceeds the cell's, over the latter.
        """
        forward, m_flow = ca.fmax(self.leaving, 0), ca.fmax(self.m_flow, 1e-30)
        # What only the faces' motion carries across meets no heat that would flatten the end.
        swept = smooth_ramp(forward - ca.fmin(m_flow, ca.fmax(self.entering, 0)), m_flow)
        renewal = -(forward * gradient + swept * ca.fmax(2 - gradient, 0)) * self.excess
        # Draining a cell along a slope that nothing supports would drive its mean to a new extreme.
        renewal -= _FLATTENING * (swept + lightness * forward) * (self.excess - self._borne_out)
        return renewal - 2 * ca.fmin(self.leaving, 0) * self.step_ahead

    def levelling(self, step_beyond: Expr, width: Expr) -> Expr:
        """What takes down a peak or fills a dip at the end, between the means on either side. Steady flow has none."""
        dip = smooth_ramp(ca.fmin(-self.excess, step_beyond), width)
        peak = smooth_ramp(ca.fmin(self.excess, -step_beyond), width)
        return _LEVELLING * (ca.fabs(self.entering) + ca.fabs(self.leaving)) * (dip - peak)

    def sharpened(self, mismatch: Expr, smallest_excess: Expr) -> Expr:
        """What steepens the profile, given the `mismatch` between the end's gain and the mean's.

        Three times the mismatch gives the transport delay to third order, as in the discontinuous Galerkin method.
        The added part is held to the size of the slope, so the end never answers a step at the inlet the wrong way.
        """
        limit_squared = ca.fmax(ca.fmin(self.entering, self.leaving), 0) ** 2 * (self.excess**2 + smallest_excess**2)
        return mismatch * (1 + 2 * ca.sqrt((limit_squared + 1e-60) / (mismatch**2 + limit_squared + 1e-40)))
