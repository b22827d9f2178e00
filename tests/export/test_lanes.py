"""Work that many cells do alike, through the built FMU and against CasADi's own evaluation."""

import zipfile

import casadi as ca
import numpy as np
import pytest

from native_driver import Driver
from phasefmu import Input, Model, Output, Parameter
from phasefmu.runtime.tracing import traced

CELLS = 19


def series(x, factor, length):
    return sum(factor * ca.sin(k + length) * x**k for k in range(length))


def long_way(x):
    for k in range(60):
        x = ca.tanh(x + 0.1 * k) * 0.9
    return x


class Row(Model):
    """Each cell meets its neighbours, a sum over all, a stream that passes them in turn, and arms that few take."""

    k = Parameter(0.7, "1", "A factor")
    u = Input(0.3, "1", "A number")
    total = Output("1", "A sum over the cells")

    def equations(self, eq):
        cells = [eq.state(f"y_{i}", "A state") for i in range(CELLS)]
        y = [self.u, *(cell.value for cell in cells), 0]
        mean = sum(ca.cos(value) for value in y) / CELLS
        shared = sum(ca.sin(series(self.u, self.k, length)) for length in range(3, 9))
        stream, seldom = self.u, ca.if_else(self.u > 0.5, long_way(mean), 0)
        for i, cell in enumerate(cells):
            before, own, behind = y[i : i + 3]
            stream += 0.1 * (own - stream) * ca.cos(stream)
            upwind = ca.if_else(own > 0, before, behind)
            hot = ca.if_else(own > 1.5, long_way(ca.log(own - 1.5)), ca.expm1(own))
            powers = (own * own + 0.1) ** (0.3 + 0.01 * i) + ca.exp(-behind) * ca.fmax(own, before)
            cell.rate = ca.if_else(eq.settling, -own, upwind * mean + hot + powers + stream * shared + seldom * own)
        self.total = sum(ca.sqrt(value * value + self.k) for value in y)


class Functions(Model):
    def equations(self, eq):
        for name, function in {
            "exp": ca.exp,
            "log": ca.log,
            "pow": lambda x: x**1.7,
            "inverse": lambda x: x**-0.3,
        }.items():
            for i in range(8):
                state = eq.state(f"{name}_{i}", "A state")
                state.rate = ca.if_else(eq.settling, -state.value, ca.fmin(ca.fmax(function(state.value), -1e3), 1e308))


def rates_at(driver, x):
    rates = np.empty(len(x))
    driver.setContinuousStates(np.ctypeslib.as_ctypes(x), len(x))
    driver.getDerivatives(np.ctypeslib.as_ctypes(rates), len(x))
    return rates


def test_most_of_a_rows_work_is_in_loops(fmu):
    with zipfile.ZipFile(fmu(Row)) as archive:
        assert archive.read("sources/loops.h").count(b"tanh(") == 60
        assert archive.read("sources/equations.c").count(b"tanh(") == 60


@pytest.mark.parametrize("k", [0.7, 2.0])
def test_rates_and_their_derivatives_are_exact_whichever_arms_are_taken(fmu, k):
    system, driver = traced(Row), Driver(fmu(Row), exchange=True).start(k=k)
    names = [f"x_y_{i}" for i in range(CELLS)]
    unknowns = ca.vertcat(system.rates, system.output_values)
    exact = ca.Function(
        "exact",
        [system.x, system.discrete, system.u, system.p],
        [system.rates, ca.jacobian(unknowns, ca.vertcat(system.x, system.u))],
    )
    parameters = [k if p.name == "k" else p.start for p in system.parameters]
    references = driver.references(*(f"der_{name}" for name in names), "total")
    random = np.random.default_rng(0)
    for low, high, u in [(-1, 1, 0.3), (-2, 2, 0.6), (1.6, 2, 0.3), (-2, -1, 0.9), (-2, 2, 0.1)]:
        x = random.uniform(low, high, CELLS)
        driver.setReal(driver.references("u"), [u])
        rates, jacobian = (result.full() for result in exact(x, 0, u, parameters))
        np.testing.assert_allclose(rates_at(driver, x), rates.ravel(), rtol=1e-12, atol=1e-13)
        found = [driver.getDirectionalDerivative(references, driver.references(n), [1.0]) for n in [*names, "u"]]
        np.testing.assert_allclose(np.transpose(found), jacobian, rtol=1e-10, atol=1e-12)
    driver.freeInstance()


def test_the_runtimes_own_functions_agree_with_the_librarys_up_to_their_ends(fmu):
    driver, random = Driver(fmu(Functions), exchange=True).start(), np.random.default_rng(0)
    exponents = [[0, -0.0, 1e-300, -720, -800, 705, 800, 1], *random.uniform(-700, 700, (100, 8))]
    bases = [[0, 1, 5e-324, 1e-310, 1e305, 1 - 1e-16, 1 + 1e-12, 2**-0.5], *10 ** random.uniform(-30, 30, (100, 8))]
    for x, base in zip(np.array(exponents), np.array(bases), strict=True):
        with np.errstate(all="ignore"):
            expected = np.clip([np.exp(x), np.log(base), base**1.7, base**-0.3], -1e3, 1e308)
        found = rates_at(driver, np.concatenate([x, base, base, base])).reshape(4, 8)
        np.testing.assert_allclose(found[:2], expected[:2], rtol=1e-15)
        np.testing.assert_allclose(found[2:], expected[2:], rtol=1e-13)
    driver.freeInstance()
