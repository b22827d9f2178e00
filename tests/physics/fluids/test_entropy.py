"""Entropy and isentropic work against CoolProp."""

import CoolProp.CoolProp as cp
import numpy as np
from numpy.testing import assert_allclose

from working_fluids import DOME, FLUID, ISOBAR, SATURATED, P, X, evaluator, fluid, random_pressures, single_fluids

ENTROPY = evaluator(s=ISOBAR.entropy(X), h_again=ISOBAR.enthalpy_at_entropy(ISOBAR.entropy(X)))
ISENTROPE = evaluator(h=FLUID.at(P).enthalpy_at_entropy(X))


def compressions(name, count=200):
    """From wet vapour to 40 K of superheat, by a ratio of 1.2 to 12, up to 0.9 of the critical pressure."""
    state, rng, limits, rows = cp.AbstractState("HEOS", name), np.random.default_rng(3), fluid(name), []
    for p in random_pressures(name, count, top=0.7):
        p = max(p, 1.1 * limits.p_min)
        p_out = min(p * 1.2 * 10 ** rng.random(), 0.9 * limits.p_critical)
        state.update(cp.PQ_INPUTS, p, min(rng.uniform(0.8, 2), 1))
        if state.Q() == 1:
            state.update(cp.PT_INPUTS, p, state.T() + rng.uniform(0.1, 40))
        h = state.hmass()
        try:
            state.update(cp.PSmass_INPUTS, p_out, state.smass())
        except ValueError:  # its flash fails at a few points in R407C's glide
            continue
        if state.T() < limits.T_max:
            rows.append((p, h, p_out, state.hmass() - h))
    return np.transpose(rows)


@single_fluids
def test_isentropic_work_is_coolprops(name):
    p, h, p_out, work = compressions(name)
    error = (ISENTROPE(name, p_out, ENTROPY(name, p, h).s).h - h) / work - 1
    print(f"{name}: {np.abs(error).max():.3%} at worst, in {len(error)} compressions")
    assert len(error) > 100
    assert np.abs(error).max() < 5e-3


@single_fluids
def test_entropy_is_inverted_and_rises_through_all_phases(name):
    p = random_pressures(name, 300)
    dome, rng = DOME(name, p), np.random.default_rng(4)
    entropy = ENTROPY(name, p, h := rng.uniform(dome.h_min, dome.h_max))
    assert (entropy.s_by_x > 0).all()
    assert np.abs((entropy.h_again - h) / dome.latent_heat).max() < 2e-3
    bubble = SATURATED["liquid"](name, p)
    error = (ENTROPY(name, p, bubble.h).s - cp.PropsSI("S", "P", p, "Q", 0, name)) * bubble.T
    assert_allclose(error / dome.latent_heat, 0, atol=5e-3)
