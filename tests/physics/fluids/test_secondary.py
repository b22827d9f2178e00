"""The secondary fluids against CoolProp."""

import casadi as ca
import CoolProp.CoolProp as cp
import numpy as np
import pytest

from phasefmu.physics.fluids import SECONDARY_FLUIDS
from phasefmu.physics.fluids.secondary_fit import WORST_ERROR

LIMITS = {"cp": 1e-3, "rho": 5e-4, "mu": 0.01, "k": 0.005}
OUTPUTS = {"cp": "C", "rho": "D", "mu": "V", "k": "L"}


def fluid(name):
    return SECONDARY_FLUIDS.symbolic(SECONDARY_FLUIDS.coefficients(name))


def coolprop_name(name, concentration):
    if name == "Water":
        return name
    return f"INCOMP::{name}[{concentration:.12f}]"


def worst_errors(name):
    rng, family, errors = np.random.default_rng(3), fluid(name), []
    p = 5e5 if name == "Water" else 101325  # the data of brines are for the air's pressure
    for concentration in rng.uniform(family.concentration_min, family.concentration_max, 150):
        brine = family.at(concentration)
        T = rng.uniform(brine.T_min + 0.02, brine.T_max)
        exact = {key: cp.PropsSI(OUTPUTS[key], "T", T, "P", p, coolprop_name(name, concentration)) for key in LIMITS}
        errors.append([abs(getattr(brine, key)(T) / exact[key] - 1) for key in LIMITS])
    return dict(zip(LIMITS, np.max(errors, axis=0), strict=True))


@pytest.mark.parametrize("name", [*SECONDARY_FLUIDS.built_in, "MCA"])
def test_properties_match_coolprop(name):
    assert {key: error for key, error in worst_errors(name).items() if not error <= LIMITS[key]} == {}


@pytest.mark.parametrize("name", ["APG", "AEG", "MPG", "MEG"])
def test_freezing_point_matches_coolprop(name):
    for concentration in np.linspace(fluid(name).concentration_min + 1e-9, fluid(name).concentration_max - 1e-9, 7):
        exact = cp.PropsSI("T_freeze", coolprop_name(name, concentration))
        assert fluid(name).at(concentration).T_freeze == pytest.approx(exact, abs=0.01)


def test_water_ignores_concentration_and_keeps_its_enthalpy():
    water = fluid("Water")
    assert (water.concentration_min, water.concentration_max) == (0, 1)
    assert (water.at(0.3).T_freeze, water.at(0.3).T_max) == pytest.approx((273.15, 420))
    assert water.at(0).mu(300) == water.at(1).mu(300)
    exact = np.diff(cp.PropsSI("H", "T", [280, 410], "P", 5e5, "Water"))[0]
    assert water.at(0).h(410) - water.at(0).h(280) == pytest.approx(exact, rel=3e-4)


def test_a_pure_oil_can_be_asked_for():
    exact = cp.PropsSI("C", "T", 350, "P", 5e5, "INCOMP::DowJ")
    assert fluid("dowj").at(0.7).cp(350) == pytest.approx(exact, rel=WORST_ERROR["cp"])


@pytest.mark.parametrize("name", SECONDARY_FLUIDS.built_in)
def test_any_state_is_tame_and_cp_is_the_slope_of_h(name):
    coefficients, state = ca.SX.sym("coefficients", SECONDARY_FLUIDS.size), ca.SX.sym("state", 2)
    brine, T = SECONDARY_FLUIDS.symbolic(coefficients).at(state[0]), state[1]
    values = ca.vertcat(*(getattr(brine, key)(T) for key in LIMITS))
    slopes = ca.jacobian(ca.vertcat(brine.h(T), values), T)
    grid = np.meshgrid([-5, 0, 0.1, 0.35, 0.6, 1, 5], np.r_[-1e9, 0, np.linspace(200, 450, 60), 1e9])
    function = ca.Function("brine", [coefficients, state], [values, slopes])
    values, slopes = map(np.array, function(SECONDARY_FLUIDS.coefficients(name), np.reshape(grid, (2, -1))))
    assert np.all(values > 0) and np.isfinite(values).all() and np.isfinite(slopes).all()
    np.testing.assert_allclose(slopes[0], values[0], rtol=1e-12)
