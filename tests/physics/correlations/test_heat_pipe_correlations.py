from types import SimpleNamespace

import pytest
from fluids.two_phase_voidage import Nicklin_Wilkes_Davidson
from ht import Cooper

from phasefmu.physics.correlations.coils import ANNULUS_NUSSELT, garimella
from phasefmu.physics.correlations.slow_two_phase import DRIFT_VERTICAL, chato, cooper, slug_void


@pytest.mark.parametrize(("q", "p"), [(500, 1e5), (9e3, 2.4e5), (1e5, 3e6)])
def test_cooper_agrees_with_ht(q, p):
    assert cooper(q, p / 4.06e6, 0.102) == pytest.approx(Cooper(p, 4.06e6, 102, q=q))


def test_chato_is_the_law_in_the_temperature_difference():
    liquid, vapour = SimpleNamespace(rho=1300, k=0.09, mu=2.8e-4, h=0), SimpleNamespace(rho=12, h=2e5)
    alpha = 0.555 * (9.80665 * 1300 * 1288 * 0.09**3 * 2e5 / (2.8e-4 * 0.01 * 4)) ** 0.25
    assert chato(alpha * 4, 0.01, liquid, vapour) == pytest.approx(alpha)


def test_slug_void_agrees_with_fluids_when_the_liquid_stands():
    m_flow = 2.0 * 12 * 7.853981634e-5
    assert slug_void(2.0, 0.01, DRIFT_VERTICAL) == pytest.approx(Nicklin_Wilkes_Davidson(1, 1300, 12, m_flow, 0.01))


def test_a_coiled_annulus_at_rest_is_a_straight_one():
    assert garimella(0, 200, 0.07) == ANNULUS_NUSSELT
