"""Mixtures against CoolProp. Run as a script, it prints the figures in docs/models/fluids.md."""

import CoolProp.CoolProp as cp
import numpy as np
import pytest

from phasefmu.physics.fluids import WORKING_FLUIDS
from phasefmu.physics.fluids.mixture_sampling import MixtureSampler
from working_fluids import DOME, MIXTURES, PHASES, SATURATED, SINGLE, fluid, random_pressures

TEMPERATURES = np.linspace(243.15, 313.15, 8)
TRANSPORT_LIMITS = {"liquid mu": 0.11, "liquid k": 0.14, "vapour mu": 0.08, "vapour k": 0.18, "sigma": 0.03}


def saturation_errors(name, exact_name):
    """In K, at the pressures where CoolProp's own search succeeds."""
    p, errors = random_pressures(name, 60, top=0.8), []
    for quality, phase in enumerate(PHASES):
        exact = cp.PropsSI("T", "P", p, "Q", quality, exact_name)
        assert np.isfinite(exact).mean() > 0.7
        errors.append(np.abs(SATURATED[phase](name, p).T - exact)[np.isfinite(exact)].max())
    return max(errors)


@pytest.mark.parametrize(
    ("name", "exact_name"),
    [
        *((name, f"{name}.mix") for name in (*MIXTURES, "R450A")),
        ("R32[0.375]&R1234yf[0.625]", "R32[0.375]&R1234yf[0.625]"),
        ("R32/R1234yf (21.5/78.5)", "R454C.mix"),
    ],
)
def test_bubble_and_dew_points_are_coolprops(name, exact_name):
    assert saturation_errors(name, exact_name) < 0.05
    assert fluid(name).has_transport == 1


@pytest.mark.parametrize("name", MIXTURES)
def test_single_phase_states_are_coolprops(name):
    p = random_pressures(name, 20, top=0.8).clip(1e5)
    for phase, side, key in (("liquid", -1, "P|liquid"), ("vapour", 1, "P|gas")):
        T = SATURATED[phase](name, p).T + side * np.linspace(1, 25, len(p))
        h, rho = (cp.PropsSI(output, "T", T, key, p, f"{name}.mix") for output in "HD")
        state = SINGLE[phase](name, p, h)
        assert pytest.approx(T, abs=0.05) == state.T
        assert state.rho == pytest.approx(rho, rel=5e-4)


def test_a_data_sheets_spellings_give_one_mixture():
    spellings = ["R32/R1234yf (21.5/78.5)", "R-32/1234yf (21,5 % / 78,5 %)", "r32 / R-1234YF [0.215/0.785]"]
    assert len({WORKING_FLUIDS.coefficients(name) for name in spellings}) == 1


def transport_errors(blend):
    """Of the mixing rule as it is fitted, against the correlations that CoolProp has for the blend itself."""
    errors = {}
    for quality, phase in enumerate(PHASES):
        state = SATURATED[phase](f"{blend}.mix", cp.PropsSI("P", "T", TEMPERATURES, "Q", quality, blend))
        for name, output in (("mu", "V"), ("k", "L")):
            errors[f"{phase} {name}"] = getattr(state, name) / cp.PropsSI(
                output, "T", TEMPERATURES, "Q", quality, blend
            )
    sigma = MixtureSampler(f"{blend}.mix").surface_tension(TEMPERATURES)
    errors["sigma"] = sigma / cp.PropsSI("I", "T", TEMPERATURES, "Q", 0, blend)
    return {name: np.abs(ratio - 1).max() for name, ratio in errors.items()}


@pytest.mark.parametrize("blend", ["R410A", "R407C", "R404A"])
def test_the_mixing_rule_has_the_error_that_the_docs_state(blend):
    assert {name: error for name, error in transport_errors(blend).items() if not error < TRANSPORT_LIMITS[name]} == {}


def glide_error(name):
    """Of the temperature within the dome, which the fit takes as linear in enthalpy."""
    p, quality = 8e5, np.linspace(0, 1, 11)
    T, h = (cp.PropsSI(output, "P", p, "Q", quality, f"{name}.mix") for output in "TH")
    return np.abs(DOME(name, p, (h - h[0]) / (h[-1] - h[0])).T - T).max()


if __name__ == "__main__":
    for name in MIXTURES:
        print(name, f"{saturation_errors(name, f'{name}.mix'):.3f} K; within the dome {glide_error(name):.2f} K")
    for name in ("R410A", "R407C", "R404A"):
        print(name, {key: f"{error:.1%}" for key, error in transport_errors(name).items()})
