"""The reference solver's tables and local laws, against CoolProp, `ht`, `fluids` and worked values."""

from math import pi

import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import quad

from validation.resolved.channel import void_constant
from validation.resolved.ducts import Bundle, Plates, Tube, friction_gradient
from validation.resolved.fluid import LIQUID, VAPOUR, Phase, fluid_table
from validation.resolved.secondary import secondary_table

UNIT_LIQUID = Phase(h=0, T=0, v=1, cp=5, mu=1, k=1)  # on a diameter of 1, G is Re and alpha is Nu


def phase(rho, cp=1.0, mu=1.0, k=1.0):
    return Phase(h=0, T=0, v=1 / rho, cp=cp, mu=mu, k=k)


@pytest.mark.parametrize(("fluid", "p"), [("Water", 7.3e6), ("R134a", 1.3e6), ("R407C", 3.7e5)])
@pytest.mark.parametrize("local", [False, True])
def test_fluid_table_matches_coolprop(fluid, p, local):
    x = np.array([-0.23, -0.01, 0.02, 0.6, 1.003, 1.31])
    pressures = p * np.linspace(1.1, 1, len(x)) if local else p
    isobars = fluid_table(fluid).at(pressures)
    h = isobars.liquid.h + x * isobars.h_fg
    found = isobars.mixture(h, isobars.liquid.v / isobars.vapour.v)
    T, rho = PropsSI(["T", "D"], "P", pressures, "H", h, fluid).T
    assert np.abs(found.T - T).max() < 2e-3
    assert found.rho == pytest.approx(rho, rel=1e-4)
    assert found.rho_u == pytest.approx(rho * h - pressures, rel=1e-4)
    for which, cell in ((LIQUID, 0), (VAPOUR, -1)):
        Pr = PropsSI("Prandtl", "P", np.broadcast_to(pressures, x.shape)[cell], "H", h[cell], fluid)
        assert isobars.phase(which, h).Pr[cell] == pytest.approx(Pr, rel=1e-3)


def test_liquid_keeps_its_compressibility():
    p, h = 6e6, np.array([3.3e5, 1.1e6])
    low, high = (fluid_table("Water").at(pressure).mixture(h, 1.0).rho for pressure in (p, p + 1))
    assert high - low == pytest.approx(PropsSI("d(Dmass)/d(P)|Hmass", "P", p, "H", h, "Water"), rel=0.01)


def test_brine_table_matches_coolprop():
    expected = PropsSI(["H", "C", "V", "L"], "T", 271.3, "P", 5e5, "INCOMP::APG[0.3]")
    found = secondary_table("APG", 0.3).at(271.3)
    assert [found.h, found.cp, found.mu, found.k] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("mean", [0.3, 0.5, 0.86, 0.99])
def test_void_constant_gives_its_mean(mean):
    c = void_constant(mean)
    assert quad(lambda x: x / (x + c * (1 - x)), 0, 1)[0] == pytest.approx(mean, abs=1e-6)


@pytest.mark.parametrize(("Re", "Nu"), [(1000, 45.35246), (5000, 144.9318)])
def test_martin(Re, Nu):
    assert Plates(0.6, 1, 1.2, 60).single_phase(Re, UNIT_LIQUID) == pytest.approx(Nu, rel=1e-5)


@pytest.mark.parametrize(("Re", "Nu"), [(200, 35.40581), (2000, 140.86695)])
def test_zukauskas(Re, Nu):
    assert Bundle(1).single_phase(Re, UNIT_LIQUID._replace(cp=50)) == pytest.approx(Nu, rel=1e-5)


def test_tube_goes_from_laminar_to_gnielinski():
    def gnielinski(Re):
        return ht.turbulent_Gnielinski(Re, 5, (0.79 * np.log(Re) - 1.64) ** -2)

    found = Tube(1).single_phase(np.array([500, 2300, 3150, 4000]), UNIT_LIQUID)
    assert found == pytest.approx([3.66, 3.66, (3.66 + gnielinski(3150)) / 2, gnielinski(4000)])


@pytest.mark.parametrize(("G", "q", "alpha"), [(300, 10000, 3705.66), (30, 5000, 578.207)])
def test_gungor_winterton(G, q, alpha):
    liquid, vapour = phase(1294.8, 1341.0, 2.665e-4, 0.0920), phase(14.43)
    assert Tube(0.00822).gungor_winterton(G, 0.5, liquid, vapour, 198600, q) == pytest.approx(alpha, rel=1e-4)


@pytest.mark.parametrize(("G", "projected"), [(40, 2220.18), (19, 1644.04)])
def test_longo(G, projected):
    liquid, vapour = phase(1146.7, 1498.4, 1.6145e-4, 0.07472), phase(50.09)
    alpha = Plates(0.002, 0.278, 1.24, 60).longo(G, 0.5, liquid, vapour, 163020, 5)
    assert 1.24 * alpha == pytest.approx(projected, rel=1e-4)


@pytest.mark.parametrize("x", [0.0, 0.4, 0.95, 1.0])
def test_friction_matches_fluids(x):
    expected = fluids.Muller_Steinhagen_Heck(0.5, x, 750, 35, 9e-5, 2e-5, 0.05, roughness=2e-5)
    found = friction_gradient(Tube(0.05, 2e-5), 0.5 / (pi / 4 * 0.05**2), x, phase(750, mu=9e-5), phase(35, mu=2e-5))
    # `fluids` takes Colebrook's factor, which Churchill's fits to 1 %.
    assert found == pytest.approx(expected, rel=0.01)
