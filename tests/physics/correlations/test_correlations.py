"""The correlations against `ht`, `fluids` and worked values; then their joints and singular points."""

import doctest
import itertools
import math
from types import SimpleNamespace

import casadi as ca
import fluids
import ht
import numpy as np
import pytest
from scipy.integrate import quad

from phasefmu.physics.correlations import coils, friction, single_phase, slow_two_phase, two_phase, void


def saturated_liquid(rho, mu, k, cp):
    return SimpleNamespace(rho=rho, mu=mu, k=k, cp=cp, h=0.0, prandtl=cp * mu / k)


COLD_LIQUID = saturated_liquid(rho=1294.8, mu=2.665e-4, k=0.0920, cp=1341.0)
COLD_VAPOUR = SimpleNamespace(rho=14.43, h=198600.0)
WARM_LIQUID = saturated_liquid(rho=1146.7, mu=1.6145e-4, k=0.07472, cp=1498.4)
WARM_VAPOUR = SimpleNamespace(rho=50.09, h=163020.0)


def boiling(G, x, q):
    return two_phase.gungor_winterton(G, x, q, 0.00822, COLD_LIQUID, COLD_VAPOUR)


def plate_condensing(G, x, dT):
    """Per projected area, as the worked values are."""
    return 1.24 * two_phase.longo(G, x, dT, 0.004, 0.278, WARM_LIQUID, WARM_VAPOUR)


def tube_condensing(G, x, reduced_pressure):
    return two_phase.shah(G, x, 0.01, reduced_pressure, WARM_LIQUID)


def void_fraction(x, c):
    return x / (x + c * (1 - x))


@pytest.mark.parametrize("module", [coils, friction, single_phase, slow_two_phase, void])
def test_examples_in_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


@pytest.mark.parametrize("Pr", [0.7, 5, 200])
def test_gnielinski(Pr):
    assert [single_phase.gnielinski(Re, Pr) for Re in (0, 500, 2300)] == [3.66] * 3
    for Re in (4000, 3e4, 5e6):
        expected = ht.turbulent_Gnielinski(Re, Pr, (0.79 * math.log(Re) - 1.64) ** -2)
        assert single_phase.gnielinski(Re, Pr) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("degrees", [10, 30, 60, 80])
@pytest.mark.parametrize("Re", [50, 1000, 1800, 2200, 5000, 1e5])
def test_martin(Re, degrees):
    angle = math.radians(degrees)
    expected = fluids.friction.friction_plate_Martin_VDI(Re, degrees)
    assert friction.martin(Re, angle) / Re == pytest.approx(expected, rel=1e-12)
    assert single_phase.martin(Re, 5, angle) == pytest.approx(ht.Nu_plate_Martin(Re, 5, degrees, "VDI"), rel=1e-12)


@pytest.mark.parametrize("Re", [1, 200, 400, 600, 900, 1100, 2000, 1.8e5, 2.2e5, 2e6])
def test_zukauskas(Re):
    expected = ht.Nu_Zukauskas_Bejan(Re, 50, tube_rows=20, pitch_parallel=math.sqrt(3) / 2, pitch_normal=1)
    assert single_phase.zukauskas(Re, 50) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("roughness", [0, 1e-4, 0.05])
@pytest.mark.parametrize("Re", [1, 99, 1500, 2500, 3500, 1e5, 1e8])
def test_churchill(Re, roughness):
    assert friction.churchill(Re, roughness) / Re == pytest.approx(fluids.Churchill_1977(Re, roughness), rel=1e-12)


@pytest.mark.parametrize("x", [0, 0.1, 0.6, 0.99, 1])
def test_mueller_steinhagen_heck(x):
    def expected(x):
        return fluids.Muller_Steinhagen_Heck(0.6, x, rhol=915, rhog=2.67, mul=180e-6, mug=14e-6, D=0.05)

    assert friction.mueller_steinhagen_heck(x, expected(0), expected(1)) == pytest.approx(expected(x), rel=1e-12)


@pytest.mark.parametrize("x", [0.01, 0.5, 0.99])
@pytest.mark.parametrize("G", [2, 200])
def test_shah(G, x):
    liquid = WARM_LIQUID
    expected = ht.Shah(G * math.pi / 4 * 0.01**2, x, 0.01, liquid.rho, liquid.mu, liquid.k, liquid.cp, P=0.3, Pc=1)
    assert tube_condensing(G, x, 0.3) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("correlation", "G", "drive", "expected"),
    [
        (boiling, 300, 10000, 3705.66),
        (boiling, 30, 5000, 578.207),
        (plate_condensing, 40, 5, 2220.18),
        (plate_condensing, 20, 5, 1644.04),
    ],
)
def test_worked_values_in_either_direction(correlation, G, drive, expected):
    assert correlation(G, 0.5, drive) == pytest.approx(expected, rel=5e-6)
    assert correlation(-G, 0.5, -drive) == correlation(G, 0.5, drive)


@pytest.mark.parametrize("x", [1e-3, 0.4, 0.999])
def test_void_models(x):
    assert void_fraction(x, void.homogeneous(800, 2.5)) == pytest.approx(fluids.homogeneous(x, 800, 2.5))
    assert void_fraction(x, void.zivi(800, 2.5)) == pytest.approx(fluids.Zivi(x, 800, 2.5))


@pytest.mark.parametrize("mean", [0.2, 0.5, 0.5001, 0.6, 0.86, 0.99, 0.999])
def test_void_from_its_mean(mean):
    c = void.from_mean(mean)
    assert quad(void_fraction, 0, 1, (c,), points=[1e-3, 0.03])[0] == pytest.approx(mean, abs=1e-9)


SWEEPS = {
    "gnielinski": (lambda Re: single_phase.gnielinski(Re, 5), 1e3, 1e4),
    "martin": (lambda Re: single_phase.martin(Re, 5, 1.0), 1e-3, 1e4),
    "zukauskas": (lambda Re: single_phase.zukauskas(Re, 50), 0.1, 1e6),
    "churchill": (lambda Re: friction.churchill(Re, 1e-4), 10, 1e5),
    "martin friction": (lambda Re: friction.martin(Re, 1.0), 100, 1e4),
    "two-phase friction": (lambda wetness: friction.mueller_steinhagen_heck(1 - wetness, 1, 50), 1e-4, 1),
    "boiling in G": (lambda G: boiling(G, 0.5, 5000), 0.1, 500),
    "boiling in q": (lambda q: boiling(2, 0.02, q), 1, 1e3),
    "boiling when wet": (lambda x: boiling(100, x, 5000), 1e-3, 0.5),
    "boiling when dry": (lambda wetness: boiling(100, 1 - wetness, 5000), 1e-3, 0.5),
    "shah in G": (lambda G: tube_condensing(G, 0.5, 0.3), 0.1, 500),
    "shah when wet": (lambda x: tube_condensing(100, x, 0.3), 1e-3, 0.5),
    "longo in G": (lambda G: plate_condensing(G, 0.5, 5), 5, 100),
    "longo in dT": (lambda dT: plate_condensing(5, 0.5, dT), 1e-3, 10),
}


def sweep(name, count):
    """ln of the value, and its slope in ln of the argument."""
    (correlation, low, high), t = SWEEPS[name], ca.SX.sym("t")
    value = ca.log(correlation(ca.exp(t)))
    function = ca.Function("sweep", [t], [ca.vertcat(value, ca.jacobian(value, t))])
    return np.array(function(np.linspace(math.log(low), math.log(high), count)[None]))


@pytest.mark.parametrize("name", SWEEPS)
def test_value_and_slope_have_no_jump(name):
    # A jump stays the same on a finer grid, while the steps of a continuous curve shrink with it.
    coarse, fine = (np.abs(np.diff(sweep(name, count))).max(axis=1) for count in (2000, 16000))
    assert np.all(fine < coarse / 5)


@pytest.mark.parametrize("name", ["gnielinski", "martin", "zukauskas", "churchill", "martin friction"])
def test_more_flow_never_gives_less(name):
    assert sweep(name, 2000)[1].min() > -1e-12


FLOWS, QUALITIES = (-1e7, -1, 0, 1e-300, 1e7), (-0.5, 0, 1e-300, 1, 1.5)


@pytest.mark.parametrize(
    ("correlation", "arguments"),
    [
        (single_phase.gnielinski, (FLOWS, (0.01, 1, 1e4))),
        (single_phase.martin, (FLOWS, (0.01, 1e4), (0, 1, math.pi / 2))),
        (single_phase.zukauskas, (FLOWS, (0.01, 1e4))),
        (friction.churchill, (FLOWS, (0, 0.1))),
        (friction.martin, (FLOWS, (0, 1, 1.5))),
        (friction.mueller_steinhagen_heck, ((0, 1), (1,), (50,))),
        (boiling, (FLOWS, QUALITIES, FLOWS)),
        (plate_condensing, (FLOWS, QUALITIES, FLOWS)),
        (tube_condensing, (FLOWS, QUALITIES, (-1, 0, 0.5, 2))),
        (void.from_mean, ((0.5, 0.999),)),
    ],
)
def test_positive_with_finite_slopes_at_singular_points(correlation, arguments):
    symbols = ca.SX.sym("arguments", len(arguments))
    value = correlation(*ca.vertsplit(symbols))
    function = ca.Function("correlation", [symbols], [value, ca.gradient(value, symbols)])
    values, slopes = map(np.array, function(np.transpose(list(itertools.product(*arguments)))))
    assert np.all(values > 0) and np.isfinite(values).all() and np.isfinite(slopes).all()
