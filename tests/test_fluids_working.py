"""The working fluids against CoolProp, and their behaviour outside their range."""

from functools import cache
from types import SimpleNamespace

import casadi as ca
import CoolProp.CoolProp as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from phasefmu.fluids import WORKING_FLUIDS
from phasefmu.fluids.sampling import Sampler
from phasefmu.fluids.working_check import checked_fit

PHASES = ("liquid", "vapour")
PROPERTIES = ("T", "v", "rho", "cp", "mu", "k", "prandtl")
LIMITS = {"T": 0.05, "rho": 5e-4, "mu": 0.01, "k": 0.01, "sound_speed": 0.1, "cp": 0.05}
built_in = pytest.mark.parametrize("name", WORKING_FLUIDS.built_in)
each_phase = pytest.mark.parametrize("phase", PHASES)

COEFFICIENTS, P, X = ca.SX.sym("coefficients", WORKING_FLUIDS.size), ca.SX.sym("p"), ca.SX.sym("x")
FLUID = WORKING_FLUIDS.symbolic(COEFFICIENTS)
ISOBAR = FLUID.at(P)


def evaluator(**expressions):
    """A function of (fluid name, p, x) that gives each expression, and its derivatives `_by_p` and `_by_x`."""
    for key, value in list(expressions.items()):
        expressions |= {f"{key}_by_p": ca.jacobian(value, P), f"{key}_by_x": ca.jacobian(value, X)}
    function = ca.Function("properties", [COEFFICIENTS, P, X], [ca.vertcat(*expressions.values())])

    def evaluate(name, p, x=0.0):
        p, x = (np.ravel(a)[None] for a in np.broadcast_arrays(p, x))
        values = np.array(function(WORKING_FLUIDS.coefficients(name), p, x))
        return SimpleNamespace(**dict(zip(expressions, values, strict=True)))

    return evaluate


def phase_evaluator(state):
    return evaluator(h=state.h, **{key: getattr(state, key) for key in PROPERTIES})


SINGLE = {phase: phase_evaluator(getattr(ISOBAR, phase)(X)) for phase in PHASES}
SATURATED = {"liquid": phase_evaluator(ISOBAR.bubble), "vapour": phase_evaluator(ISOBAR.dew)}
ENTHALPY = {phase: evaluator(h=getattr(ISOBAR, f"{phase}_enthalpy")(X)) for phase in PHASES}
DOME = evaluator(
    T=ISOBAR.T_two_phase(X),
    **{key: getattr(ISOBAR, key) for key in ("latent_heat", "surface_tension", "h_min", "h_max")},
)
SATURATION_PRESSURE = evaluator(p=FLUID.saturation_pressure(X))


def fluid(name):
    return WORKING_FLUIDS.symbolic(WORKING_FLUIDS.coefficients(name))


def random_pressures(name, count, top=0.9):
    """Half even in log p and half in p, so that both ends are well covered."""
    rng, low, high = np.random.default_rng(1), fluid(name).p_min, top * fluid(name).p_critical
    return np.r_[low * (high / low) ** rng.random(count // 2), rng.uniform(low, high, count // 2 - 2), low, high]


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


@built_in
def test_range_covers_what_is_promised(name):
    state, limits = cp.AbstractState("HEOS", name), fluid(name)
    T_lowest = max(state.Tmin(), state.Ttriple())
    p_lowest = cp.PropsSI("P", "T", T_lowest, "Q", 0, name)
    assert limits.p_min <= max(1e3 if name == "Water" else 2e4, p_lowest * (1 + 1e-9))
    assert limits.p_max == pytest.approx(0.95 * state.p_critical())
    assert limits.T_min <= max(200, T_lowest) + 1e-6
    assert limits.T_max >= min(1.6 * state.T_critical(), state.Tmax())
    assert limits.has_transport == 1
    for phase in PHASES:
        exact = exact_states(name, phase)
        dome = DOME(name, exact["p"])
        assert np.all((dome.h_min < exact["h"]) & (exact["h"] < dome.h_max))


@built_in
@each_phase
def test_single_phase_matches_coolprop(name, phase):
    errors = worst_errors(name, phase)
    assert {key: error for key, error in errors.items() if not error <= LIMITS[key]} == {}


@built_in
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
    if name != "R1233zd(E)":  # CoolProp has none
        assert_allclose(dome.surface_tension, exact("I", 0), rtol=0.02)


def test_missing_surface_tension_is_estimated(monkeypatch):
    monkeypatch.setattr(Sampler, "surface_tension", lambda self, p: np.full_like(p, np.nan))
    estimate = WORKING_FLUIDS.symbolic(checked_fit("R245fa")).at(2e5).surface_tension
    assert estimate == pytest.approx(cp.PropsSI("I", "P", 2e5, "Q", 0, "R245fa"), rel=0.15)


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


@built_in
@each_phase
def test_single_phase_meets_the_saturated_state(name, phase):
    p = random_pressures(name, 40, top=0.95)
    saturated = SATURATED[phase](name, p)
    single = SINGLE[phase](name, p, saturated.h)
    for key in PROPERTIES:
        assert_allclose(getattr(single, key), getattr(saturated, key), rtol=1e-14)
    assert_array_equal(ENTHALPY[phase](name, p, saturated.T).h, saturated.h)


@built_in
@each_phase
def test_enthalpy_inverts_temperature_within_the_range_and_beyond(name, phase):
    p, T = np.meshgrid(random_pressures(name, 30, top=0.95), np.linspace(20, fluid(name).T_max + 50, 80))
    state = SINGLE[phase](name, p.ravel(), ENTHALPY[phase](name, p, T).h)
    assert_allclose(state.T, T.ravel(), atol=1e-4, rtol=0)
    assert_allclose(state.cp * state.T_by_x, 1, rtol=1e-9)


@built_in
def test_saturation_pressure_inverts_the_bubble_line(name):
    p = random_pressures(name, 60, top=0.95)
    assert_allclose(SATURATION_PRESSURE(name, 0.0, SATURATED["liquid"](name, p).T).p, p, rtol=1e-6)
    anywhere = SATURATION_PRESSURE(name, 0.0, np.r_[-1e9, np.linspace(-100, 2000, 300), 1e9])
    assert np.all(anywhere.p > 0) and np.all(np.diff(anywhere.p) > 0) and np.isfinite(anywhere.p_by_x).all()


@pytest.mark.parametrize("name", ["Water", "R407C", "CarbonDioxide"])
@each_phase
def test_slopes_are_continuous_at_the_joints(name, phase):
    limits = fluid(name)
    p = np.array([0.1, 0.5, 0.9]) * limits.p_critical
    joints = [SATURATED[phase](name, p).h, limits.fit["h_cold"], limits.fit["h_hot"]]
    for h in joints:
        below, on, above = (SINGLE[phase](name, p, h + step) for step in (-1e-4, 0, 1e-4))
        for key in ("T_by_x", "T_by_p", "v_by_x", "v_by_p", "mu_by_x", "k_by_x"):
            assert_allclose(getattr(below, key), getattr(above, key), rtol=1e-4, err_msg=key)
            assert_allclose(getattr(on, key), getattr(above, key), rtol=1e-4, err_msg=key)


def wild_pressures(name):
    limits = fluid(name)
    outside = [-1e12, -1e5, -0.5 * limits.p_min, 0, 1e-300, *np.linspace(0.97, 1, 7) * limits.p_min]
    return np.r_[outside, random_pressures(name, 24, top=0.95), limits.p_critical * np.array([0.96, 1, 3, 1e6])]


@built_in
@each_phase
def test_any_state_is_tame(name, phase):
    dome = DOME(name, 0.5 * fluid(name).p_critical)
    far = np.geomspace(1.3, 1e8, 25)
    shares = np.r_[-far[::-1], np.linspace(-0.3, 1.25, 150), far]
    p, h = np.meshgrid(wild_pressures(name), dome.h_min + shares * (dome.h_max - dome.h_min))
    state = SINGLE[phase](name, p, h)
    assert all(np.isfinite(values).all() for values in vars(state).values())
    assert all((getattr(state, key) > 0).all() for key in PROPERTIES)
    assert np.all(state.T_by_x > 0)
    # Further below zero pressure the volume stops growing.
    compressible = p.ravel() > -0.8 * fluid(name).p_min
    assert np.all((state.v_by_p + state.v * state.v_by_x)[compressible] < 0)
    if phase == "vapour":
        assert np.all(state.v_by_x > 0)

    p, T = np.meshgrid(wild_pressures(name), np.r_[-1e9, 0, np.geomspace(1, 1e9, 60)])
    inverse = ENTHALPY[phase](name, p, T)
    assert all(np.isfinite(values).all() for values in vars(inverse).values())
    assert np.all(np.diff(inverse.h.reshape(p.shape), axis=0)[1:] > 0)


@built_in
def test_dome_is_tame_at_any_pressure(name):
    p = wild_pressures(name)
    dome, bubble, dew = DOME(name, p), SATURATED["liquid"](name, p), SATURATED["vapour"](name, p)
    assert all(np.isfinite(values).all() for part in (dome, bubble, dew) for values in vars(part).values())
    assert np.all(dome.latent_heat > 0) and np.all(dome.surface_tension > 0)
    assert np.all(dew.v > bubble.v) and np.all(dew.T >= bubble.T)


@pytest.mark.parametrize("wrap", [list, np.array, ca.DM])
def test_plain_numbers_give_what_symbols_do(wrap):
    isobar = WORKING_FLUIDS.symbolic(wrap(WORKING_FLUIDS.coefficients("R134a"))).at(1e6)
    for phase, h in (("liquid", 2.2e5), ("vapour", 4.5e5)):
        expected, state = SINGLE[phase]("R134a", 1e6, h), getattr(isobar, phase)(h)
        assert [getattr(state, key) for key in PROPERTIES] == pytest.approx(
            [getattr(expected, k)[0] for k in PROPERTIES]
        )


if __name__ == "__main__":  # prints the table in docs/fluids.md
    for name in WORKING_FLUIDS.built_in:
        limits, errors = fluid(name), [worst_errors(name, phase, 10000) for phase in PHASES]
        T, rho, mu, k, sound_speed, heat_capacity = (max(error[key] for error in errors) for key in LIMITS)
        print(
            f"| {name} | {limits.p_min / 1e5:.3g} to {limits.p_max / 1e5:.0f}"
            f" | {limits.T_min:.0f} to {limits.T_max:.0f}"
            f" | {T:.3f} | {100 * rho:.3f} | {100 * sound_speed:.1f} | {100 * heat_capacity:.1f}"
            f" | {100 * mu:.2f} | {100 * k:.2f} |"
        )
