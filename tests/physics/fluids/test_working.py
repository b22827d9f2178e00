"""The working fluids against CoolProp. Run as a script, it prints the table in docs/models/fluids.md."""

from functools import cache

import CoolProp.CoolProp as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from working_fluids import (
    DOME,
    PHASES,
    SATURATED,
    SINGLE,
    SINGLE_FLUIDS,
    each_phase,
    fluid,
    random_pressures,
    single_fluids,
)

LIMITS = {"T": 0.05, "rho": 5e-4, "mu": 0.01, "k": 0.01, "sound_speed": 0.1, "cp": 0.05}


def or_nan(read):
    try:
        return read()
    except ValueError:
        return np.nan


@cache
def exact_states(name, phase, count=600):
    """CoolProp at random points, a third of them within 3 K of saturation."""
    state, rng, rows = cp.AbstractState("HEOS", name), np.random.default_rng(2), []
    T_far = fluid(name).T_min if phase == "liquid" else fluid(name).T_max
    for i, p in enumerate(random_pressures(name, count)):
        state.unspecify_phase()
        state.update(cp.PQ_INPUTS, p, PHASES.index(phase))
        span = T_far - state.T()
        T = state.T() + rng.random() * (span if i % 3 else np.clip(span, -3, 3))
        state.specify_phase(cp.iphase_liquid if phase == "liquid" else cp.iphase_gas)
        state.update(cp.PT_INPUTS, p, T)
        transport = or_nan(state.viscosity), or_nan(state.conductivity)
        rows.append((p, state.hmass(), T, state.rhomass(), *transport, state.speed_sound(), state.cpmass()))
    return dict(zip(("p", "h", *LIMITS), np.transpose(rows), strict=True))


def worst_errors(name, phase, count=600):
    exact = exact_states(name, phase, count)
    fitted = SINGLE[phase](name, exact["p"], exact["h"])
    fitted.sound_speed = (fitted.rho_by_p + fitted.v * fitted.rho_by_x) ** -0.5
    errors = {key: np.abs(getattr(fitted, key) - exact[key]) / (1 if key == "T" else exact[key]) for key in LIMITS}
    return {key: error[np.isfinite(exact[key])].max(initial=0) for key, error in errors.items()}


@single_fluids
def test_range_covers_what_is_promised(name):
    state, limits = cp.AbstractState("HEOS", name), fluid(name)
    T_lowest = max(state.Tmin(), state.Ttriple())
    p_lowest = cp.PropsSI("P", "T", T_lowest, "Q", 0, name)
    assert limits.p_min <= max(1e3 if name == "Water" else 2e4, p_lowest * (1 + 1e-9))
    assert limits.p_max == pytest.approx(0.95 * state.p_critical())
    assert limits.T_min <= max(200, T_lowest) + 1e-6
    assert limits.T_max >= min(1.6 * state.T_critical(), state.Tmax())
    assert limits.has_transport == 1
    assert limits.molar_mass == pytest.approx(state.molar_mass())
    for phase in PHASES:
        exact = exact_states(name, phase)
        dome = DOME(name, exact["p"])
        assert np.all((dome.h_min < exact["h"]) & (exact["h"] < dome.h_max))


@single_fluids
@each_phase
def test_single_phase_matches_coolprop(name, phase):
    errors = worst_errors(name, phase)
    assert {key: error for key, error in errors.items() if not error <= LIMITS[key]} == {}


@single_fluids
def test_saturation_matches_coolprop(name):
    p = random_pressures(name, 100)

    def exact(output, quality):
        return cp.PropsSI(output, "P", p, "Q", quality, name)

    for quality, phase in enumerate(PHASES):
        state = SATURATED[phase](name, p)
        assert_allclose(state.T, exact("T", quality), atol=LIMITS["T"], rtol=0)
        assert_allclose(state.rho, exact("D", quality), rtol=LIMITS["rho"])
        assert_allclose((state.h - exact("H", quality)) / state.cp, 0, atol=LIMITS["T"])
    dome = DOME(name, p, 0.3)
    assert_allclose(dome.T, exact("T", 0.3), atol=LIMITS["T"], rtol=0)
    assert_allclose(dome.latent_heat, exact("H", 1) - exact("H", 0), rtol=1e-3)


def test_only_a_blend_glides():
    assert np.ptp(DOME("R134a", 5e5, [0, 1]).T) == 0
    assert np.ptp(DOME("R407C", 5e5, [0, 1]).T) == pytest.approx(6.2, abs=0.1)


@pytest.mark.parametrize("name", ["Toluene", "Nitrogen", "R123"])
def test_another_fluid_is_nearly_as_good(name):
    for phase in PHASES:
        assert all(error <= 2 * LIMITS[key] for key, error in worst_errors(name, phase, 100).items())


def test_fluid_without_transport_data_says_so_and_stays_finite():
    assert fluid("MM").has_transport == 0
    isobar = fluid("MM").at(1e5)
    assert all(0.1 < state.prandtl < 100 for state in (isobar.bubble, isobar.dew))


if __name__ == "__main__":
    for name in SINGLE_FLUIDS:
        limits, errors = fluid(name), [worst_errors(name, phase, 10000) for phase in PHASES]
        T, rho, mu, k, sound_speed, heat_capacity = (max(error[key] for error in errors) for key in LIMITS)
        print(
            f"| {name} | {limits.p_min / 1e5:.3g} to {limits.p_max / 1e5:.0f}"
            f" | {limits.T_min:.0f} to {limits.T_max:.0f}"
            f" | {T:.3f} | {100 * rho:.3f} | {100 * sound_speed:.1f} | {100 * heat_capacity:.1f}"
            f" | {100 * mu:.2f} | {100 * k:.2f} |"
        )
