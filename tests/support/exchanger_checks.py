"""What the tests of the three exchangers share. `pytest -rP` shows each error that they measure."""

import numpy as np
from CoolProp.CoolProp import PropsSI

TUBE, CONDENSER, EVAPORATOR = EXCHANGERS = ("TubeEvaporator", "PlateCondenser", "ShellTubeEvaporator")
TWO_STREAM = (CONDENSER, EVAPORATOR)
FRACTIONS = ("fraction_liquid", "fraction_two_phase", "fraction_vapour")


def at_most(error, limit, what):
    print(f"{what}: {abs(error):.2g} (limit {limit:g})")
    assert abs(error) <= limit, f"{what} is off by {error:.3g}, and the limit is {limit:g}"


def outputs(instance):
    found = {name: instance[name] for name in instance.archive.names("output")}
    assert np.isfinite(list(found.values())).all(), found
    return found


def hold(instance, duration, steps=1, **inputs):
    """The outputs after `duration` at new inputs."""
    instance.set(inputs)
    for _ in range(steps):
        instance.step(duration / steps)
    return outputs(instance)


def assert_same_state(found, expected, limit=1e-4):
    for name in ("p", "h_out", "charge"):
        at_most(found[name] / expected[name] - 1, limit, f"change of {name}")
    for name in FRACTIONS:
        at_most(found[name] - expected[name], limit, f"change of {name}")
    assert found["mode"] == expected["mode"]


def assert_holds(instance, duration=2000):
    """The instance is in steady state, and stays there. Returns its outputs at the start."""
    first = outputs(instance)
    assert_same_state(hold(instance, duration, steps=20), first)
    return first


def assert_no_crossing(instance):
    """Both outlets lie between the two inlet temperatures, but for the cooling that a drop in pressure brings."""
    fluid, T_secondary = instance["fluid"].decode(), instance["T_secondary_in"]
    given = ("T", instance["T_in"]) if instance["use_T_in"] else ("H", instance["h_in"])
    h_in = PropsSI("H", "P", instance["p_in"], *given, fluid)
    inlets = [T_secondary, *(PropsSI("T", "P", instance[p], "H", h_in, fluid) for p in ("p_in", "p"))]
    # The fluid fits are good to 0.05 K, which also covers what the room adds through the insulation.
    for name in ("T_out", "T_secondary_out"):
        assert min(inlets) - 0.05 <= instance[name] <= max(inlets) + 0.05, name


def enthalpy(fluid, p, quality):
    """At a thermodynamic quality, which is negative in liquid and above 1 in vapour."""
    bubble, dew = (PropsSI("H", "P", p, "Q", x, fluid) for x in (0, 1))
    return bubble + quality * (dew - bubble)


def visited(modes):
    """The modes in their order, without repeats."""
    modes = np.asarray(modes)
    return modes[np.r_[True, np.diff(modes) != 0]].tolist()
