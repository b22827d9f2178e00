import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import quad

from phasefmu.heat_pipe_sizing import Volumes, critical_fill_ratios, fill_ratio, stream_conductance, working_point
from validation.heat_pipe.paper import TABLE_3


def test_the_lower_limit_is_the_papers_and_the_upper_one_is_not():
    lower, upper = critical_fill_ratios()
    assert round(100 * lower) == 30
    assert upper == pytest.approx(0.531, abs=5e-4)
    assert fill_ratio(0.026) == pytest.approx(0.57, abs=5e-3)


def test_the_fill_is_the_integral_of_the_density():
    liquid, vapour = (PropsSI("D", "T", 300, "Q", x, "Ammonia") for x in (0, 1))

    def density(x):
        return 1 / (x / vapour + (1 - x) / liquid)

    in_coils = quad(density, 0, 0.4)[0] / 0.4
    mass = (1 + 2) * in_coils + 3 * density(0.4) + 4 * liquid
    assert fill_ratio(0.4, "Ammonia", 300, Volumes(1, 2, 3, 4)) == pytest.approx(mass / (10 * liquid))


@pytest.mark.parametrize("row", TABLE_3)
def test_the_calculated_rows_of_table_3(row):
    Q_flow, T_working = working_point(34.4, 20.6, 278.15, row.T_cold_in)
    assert Q_flow == pytest.approx(row.Q_flow_calculated, abs=0.15)
    assert T_working == pytest.approx(row.T_working_calculated, abs=0.1)  # the table's last digit


def test_a_stream_is_limited_by_its_surface_or_by_its_flow():
    assert stream_conductance(100, 0.1, 1e3, 4000) == pytest.approx(10, rel=1e-5)
    assert stream_conductance(1e5, 10, 0.01, 4000) == pytest.approx(40)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fill_ratio(0), "x_out"),
        (lambda: critical_fill_ratios(T=5), "boils only from"),
        (lambda: Volumes(evaporator=0), "evaporator"),
        (lambda: stream_conductance(100, 1, 0, 4000), "m_flow"),
        (lambda: working_point(30, 20, 5, -25), "Celsius"),
        (lambda: working_point(30, 20, 250, 280), "colder sink"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
