"""The tube's steady starts, against closed forms and the resolved solver."""

import pytest
from CoolProp.CoolProp import PropsSI

from exchanger_checks import FRACTIONS, TUBE, assert_holds, at_most, enthalpy
from validation.resolved import steady_state

QUALITIES = {1: (-0.15, -0.03), 2: (0.2, 0.8), 4: (1.05, 1.25), 3: (-0.15, 0.5), 6: (0.3, 1.2), 7: (-0.15, 1.2)}
"""At the inlet and the outlet, for each mode."""


@pytest.mark.parametrize("mode", QUALITIES)
@pytest.mark.parametrize("fluid", ["Water", "R134a", "Ammonia", "R407C", "CO2"])
def test_each_mode_starts_at_the_exact_balance_and_holds(start, fluid, mode):
    # Without losses the enthalpy is linear along the tube, and the outlet is sized for the pressure chosen here.
    (x_in, x_out), m_flow, p = QUALITIES[mode], 0.5, 0.25 * PropsSI("pcrit", fluid)
    h_in, h_out, p_sink = enthalpy(fluid, p, x_in), enthalpy(fluid, p, x_out), 0.7 * p
    tube = start(
        TUBE,
        fluid=fluid,
        emissivity=0,
        dp_factor=0,
        use_T_in=0,
        h_in=h_in,
        p_sink=p_sink,
        A_outlet=m_flow / (2 * PropsSI("D", "P", p, "H", h_out, fluid) * (p - p_sink)) ** 0.5,
        Q_flow_absorbed=m_flow * (h_out - h_in),
    )
    found = assert_holds(tube)

    assert found["mode"] == mode
    at_most((found["h_out"] - h_out) / (h_out - h_in), 3e-3, "h_out over its rise")
    at_most(found["p"] / p - 1, 3e-3, "p")
    for name, (low, high) in zip(FRACTIONS, [(-9, 0), (0, 1), (1, 9)], strict=True):
        exact = max(min(x_out, high) - max(x_in, low), 0) / (x_out - x_in)
        at_most((found[name] - exact) / (exact or 1), 3e-3, name)


@pytest.mark.parametrize(("heat", "mode"), [(3e5, 1), (1e6, 3), (1.55e6, 7)])
def test_with_radiation_the_start_matches_the_resolved_solver(start, heat, mode):
    values = {"Q_flow_absorbed": heat, "dp_factor": 0}
    found, resolved = assert_holds(start(TUBE, **values)), steady_state(TUBE, values)
    assert found["mode"] == mode
    for name in ("h_out", "p"):
        at_most(found[name] / resolved[name] - 1, 3e-3, name)
    for name in FRACTIONS:
        at_most(found[name] - resolved[name], 3e-3, name)


def test_with_correlations_the_heat_matches_the_resolved_solver(start):
    values = {"alpha_liquid": 0, "alpha_two_phase": 0, "alpha_vapour": 0}
    found, resolved = assert_holds(start(TUBE, **values)), steady_state(TUBE, values)
    at_most(found["Q_flow"] / resolved["Q_flow"] - 1, 0.05, "Q_flow")


@pytest.mark.parametrize(("heat", "m_flow"), [(1.44e6, 0.5), (1.8e6, 0.5), (3e6, 1.0)])
def test_a_long_tube_has_the_resolved_pressure_drop_and_boiling_point(start, heat, m_flow):
    values = {"length": 1400, "Q_flow_absorbed": heat, "m_flow_in": m_flow, "A_outlet": 2e-4}
    found, resolved = assert_holds(start(TUBE, **values)), steady_state(TUBE, values)
    at_most((found["p_in"] - found["p"]) / (resolved["p_in"] - resolved["p"]) - 1, 0.1, "pressure drop")
    at_most(found["fraction_liquid"] - resolved["fraction_liquid"], 5e-3, "start of boiling")


def test_an_imposed_outflow_starts_at_p_start(start):
    found = assert_holds(start(TUBE, use_m_flow_out=1, p_start=4e6), duration=200)
    at_most(found["p"] / 4e6 - 1, 1e-6, "p")
