"""What a circuit reports of all its parts together."""

from collections.abc import Sequence

import casadi as ca

from ...modelling.assembly import Part
from ...modelling.equations import Equations
from ...modelling.smoothing import Expr
from ...modelling.variables import Output
from ..fluids import Fluid
from .joining import Joints
from .passages import Passage
from .roles import pressure_sides
from .starting import LoopStart

_LEAST_POWER_SHARE = 0.02
"""Of the nominal power. Below it, as in the first instants of a start, stored heat would swamp a COP."""
_NOMINAL_WORK = 0.2
"""Of the latent heat at the suction: about what a compressor puts into each kilogram at its design point."""


def charge_of(eq: Equations, start: LoopStart) -> Expr:
    in_junctions = sum(junction.charge for junction in start.joints.junctions)
    return sum(_mass_held(eq, volume) for volume in start.loop.volumes) + in_junctions


def energies(eq: Equations, parts: Sequence[Part], joints: Sequence[Joints]) -> tuple[Expr, Expr]:
    """What is stored, and what has entered."""
    storing = [part for part in parts if part.has("energy", "energy_net", kind=Output)]
    energy, net = (sum(part[name] for part in storing) for name in ("energy", "energy_net"))
    if junctions := [junction for each in joints for junction in each.junctions]:
        power, scale = sum(j.power for j in junctions), 1e3 * sum(j.energy_scale for j in junctions)
        energy += sum(junction.energy for junction in junctions)
        net += eq.integral("junctions_net_energy", "Energy that the junctions have gained", power, scale=scale)
    return energy, net


def cops(starts: Sequence[LoopStart]) -> tuple[Expr, Expr]:
    """Of cooling and of heating. An exchanger on neither side, or on both, counts by the sign of its heat."""
    powered = {machine.part for start in starts for machine in start.loop.machines if machine.has("power")}
    power = sum(part["power"] for part in sorted(powered, key=lambda part: part.name))
    cooling = heating = is_at_work = 0
    for start in starts:
        low, high = pressure_sides(start.loop)
        for volume in start.loop.volumes:
            heat = _heat_taken(volume)
            if (volume in low) == (volume in high):
                cooling, heating = cooling + ca.fmax(heat, 0), heating - ca.fmin(heat, 0)
            elif volume in low:
                cooling += heat
            else:
                heating -= heat
        for compressor in (drive for drive in start.loop.drives if drive.kind == "compressor"):
            is_at_work = ca.fmax(is_at_work, _is_at_work(compressor, start.fluid, power))
    divisor = ca.if_else(is_at_work, power, 1)
    return ca.if_else(is_at_work, cooling / divisor, 0), ca.if_else(is_at_work, heating / divisor, 0)


def _is_at_work(compressor: Passage, fluid: Fluid, power: Expr) -> Expr:
    """Whether the power is a real share of that for the nominal work at the nominal speed."""
    load = compressor["speed"] / compressor["speed_nominal"] if compressor.has("speed", "speed_nominal") else 1
    at_this_speed = compressor["m_flow"] * _NOMINAL_WORK * fluid.at(compressor["p_in"]).latent_heat
    is_on = compressor["running"] > 0 if compressor.has("running") else 1
    return is_on * (compressor["m_flow"] > 0) * (load * power > _LEAST_POWER_SHARE * at_this_speed)


def _mass_held(eq: Equations, volume: Passage) -> Expr:
    """The mass that a volume's balance holds. An exchanger's own `charge` follows it to the solver's tolerance."""
    if not volume.has("mass_net"):
        return volume["charge"]
    at_start = eq.discrete(f"{volume.name}_charge_at_start")
    eq.at_start({at_start: volume["charge"]})
    return at_start.value + volume["mass_net"]


def _heat_taken(volume: Passage) -> Expr:
    return next((volume[name] for name in ("Q_flow_secondary", "Q_flow") if volume.has(name)), 0)
