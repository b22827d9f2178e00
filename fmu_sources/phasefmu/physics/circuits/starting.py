"""A circuit's steady start, running or at a standstill.

The parts follow their true transient from rest, and the runtime finishes with Newton's method. A steady state leaves
each loop's charge open, so refrigerant is fed or drawn until the loop meets its condition: the charge itself, the
subcooling, or a receiver's level.

A machine that is off and has no given charge is first sought as if it ran, to learn that charge.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import casadi as ca

from ...modelling.assembly import Part
from ...modelling.equations import Equations
from ...modelling.smoothing import Expr, blend, clip, smooth_step
from ..exchangers.contents import quality
from ..fluids import Fluid
from ..limits import is_stopped
from ..parts.ports import OpenPorts
from .graph import Loop
from .joining import Joints
from .passages import Passage
from .roles import condensers, exchanges_heat, holds_high_pressure, pressure_sides
from .standstill import standstill

_FEED_TIME, _BYPASS_TIME = 100.0, 30.0
_FADING = {"rest": (1, 1e5), "last": (1e-4, 2e7)}
"""Shares of a standstill's pace, and the seconds in which each fades. The second leaves the feed time to make up for
the errors of the search's long steps."""
_USUAL_LIQUID = 0.1
"""Of the exchangers' volume, as a first estimate of the charge."""
_ACCUMULATOR_LEVEL, _SUPERHEAT = 0.3, 5.0
_STILL_STREAM = 1e-3
"""Of its default: a secondary flow below this is off."""
HIGHEST, LOWEST = 0.98, 1.02
"""Of the fluid's range. Nothing is fed that would raise a pressure further."""


@dataclass(frozen=True)
class Wanted:
    charge: Expr
    subcooling: Expr


class LoopStart:
    """`running` and `resting` are 1 while that kind of start is sought, and `rating` while the charge is."""

    def __init__(self, eq: Equations, loop: Loop, joints: Joints, fluid: Fluid, wanted: Wanted) -> None:
        self._eq, self.loop, self.joints, self.fluid, self.wanted = eq, loop, joints, fluid, wanted
        self.condensers = condensers(loop)
        self.streams = [volume for volume in loop.volumes if volume.has_stream]
        self.charge = sum(v["charge"] for v in loop.volumes) + sum(j.charge for j in joints.junctions)
        self.p_highest = ca.mmax(ca.vertcat(*(terminal.p for v in loop.volumes for terminal in v.terminals)))
        self._shafts = [shaft for shaft in loop.shafts if shaft.has("speed_set", "speed_nominal")]
        can_stop = all(drive in self._shafts for drive in loop.drives)
        self.is_off = ca.mmax(ca.vertcat(*(drive["speed_set"] for drive in loop.drives))) <= 0 if can_stop else 0
        self._found = eq.discrete("charge_found")
        self._found.guess = self._found.value
        self.charge_wanted = ca.fmax(wanted.charge, self._found.value)

    def steer(self, will_rate: Expr, rating: Expr, streams: Sequence[Expr]) -> Expr:
        """Returns the pace of the loop's volumes. `streams` are the temperatures of all that the circuit has."""
        eq = self._eq
        self.resting = eq.searching * (1 - rating) * self.is_off
        self.running = eq.searching - self.resting
        self.rating = rating * eq.discrete("off", guess=self.is_off).value
        eq.at_start({self._found: self.rating * self.charge})
        self._run_at_nominal_speed(will_rate * self.is_off)
        self.is_hopeless = self.running * (1 - self.rating) * self._lacks_a_stream()
        self._feed()
        self._bypass()

        # Heat from the room can keep liquid creeping for ever, so the transient of a standstill comes to an end.
        is_exact = self._guess_standstill([part["T_secondary_in"] for part in self.streams] or streams)
        will_rest = self.is_off * (1 - will_rate)
        pace = 0
        for name, (share, time) in _FADING.items():
            left = eq.state(f"{self.loop.name}_{name}_left", "Share of the standstill's transient to come")
            left.guess, left.rate = 1 - will_rest * is_exact, ca.if_else(self.resting, -left.value / time, 0)
            pace += share * ca.fmax(left.value, 0)
        return ca.if_else(self.resting, pace, 1)

    def _run_at_nominal_speed(self, will_rate: Expr) -> None:
        """With its pumps and fans, which are most often off too."""

        def while_rating(part: Part, name: str, value: Expr) -> None:
            seen, estimate = (ca.if_else(rating, value, part[name]) for rating in (self.rating, will_rate))
            part.override(name, seen, estimate=estimate)

        for shaft in self._shafts:
            while_rating(shaft.part, "speed_set", shaft["speed_nominal"])
        for part in (stream.part for stream in self.streams):
            given, usual = part["m_flow_secondary"], part.start("m_flow_secondary")
            is_moving = ca.fabs(given) > _STILL_STREAM * abs(usual)
            while_rating(part, "m_flow_secondary", ca.if_else(is_moving, given, usual))
            # A CO2 machine may well rest at a temperature at which it could not run.
            if holds_high_pressure(self.loop) and not part.is_wired("T_secondary_in"):
                while_rating(part, "T_secondary_in", part.start("T_secondary_in"))

    def _lacks_a_stream(self) -> Expr:
        """Whether all the condensers' streams stand still, or all the others'."""
        weights = {condenser.outlet.passage: condenser.weight for condenser in self.condensers}
        heated = [
            volume for volume in self.loop.volumes if exchanges_heat(self.loop, volume) or volume.kind == "volume"
        ]
        lacks = 0
        for is_condenser in (0, 1):
            side = [(volume, (weights.get(volume, 0) > 0.5) == is_condenser) for volume in heated]
            standing = sum(is_on_side * stream_stands(volume) for volume, is_on_side in side if _has_given_flow(volume))
            lacks = ca.fmax(lacks, (standing > 0) * (standing == sum(is_on_side for _, is_on_side in side)))
        return lacks

    def _feed(self) -> None:
        too_light = ca.log(ca.fmax(self.charge_wanted, 1e-30) / self.charge)
        shortfall = ca.if_else(self.charge_wanted > 0, too_light, self.running * self._lack_of_liquid())
        shortfall *= ca.if_else((self.charge_wanted <= 0) * (shortfall > 0), self._dryness(), 1)
        room = 10 * (1 - self.p_highest / (HIGHEST * self.fluid.p_highest))
        m_flow = self.charge * clip(ca.fmin(shortfall, room), -1, 1) / _FEED_TIME
        self.joints.added[self.condensers[0].outlet.passage].value = ca.if_else(self._eq.searching, m_flow, 0)

    def _dryness(self) -> Expr:
        """Near 0 while a compressor draws wet vapour. The liquid that the condenser lacks is then already there."""
        compressors = [drive for drive in self.loop.drives if drive.kind == "compressor"]
        qualities = [quality(self.fluid.at(drive["p_in"]), drive["h_in"]) for drive in compressors]
        return blend(smooth_step(ca.mmin(ca.vertcat(2, *qualities)), 1, 1.005), 0.02, 1)

    def _lack_of_liquid(self) -> Expr:
        if holds_high_pressure(self.loop):
            return self._lack_behind_pressure_valve()
        too_warm = 0
        for condenser in self.condensers:
            outlet = self.fluid.at(condenser.outlet.p)
            h_wanted = outlet.liquid_enthalpy(outlet.bubble.T - self.wanted.subcooling)
            too_warm += condenser.weight * 3 * (condenser.outlet.h - h_wanted) / outlet.latent_heat
        too_warm /= ca.fmax(sum(condenser.weight for condenser in self.condensers), 1)
        if not (receivers := self.loop.of_kind("receiver")):
            return too_warm
        return ca.if_else(self.wanted.subcooling > 0, too_warm, sum(r["level_start"] - r["level"] for r in receivers))

    def _lack_behind_pressure_valve(self) -> Expr:
        """The valve sets what the high side holds. The rest shows in a vessel's level, or else in the superheat."""
        if receivers := self.loop.of_kind("receiver"):
            return sum(receiver["level_start"] - receiver["level"] for receiver in receivers)
        if accumulators := [volume for volume in pressure_sides(self.loop)[0] if volume.has("level")]:
            return sum(_ACCUMULATOR_LEVEL - accumulator["level"] for accumulator in accumulators)
        suction, h = self.fluid.at(self.loop.drives[0]["p_in"]), self.loop.drives[0]["h_in"]
        return 3 * (h - suction.vapour_enthalpy(suction.dew.T + _SUPERHEAT)) / suction.latent_heat

    def _bypass(self) -> None:
        """At a standstill the pressures even out, though the valves be tight."""
        for machine in self.loop.of_kind("valve", "pump", "expander"):
            # Vapour that still creeps through a capillary must start with the pressure drop that it will have.
            if isinstance(machine.ports, OpenPorts):
                continue
            p_in, p_out = (self.joints.pressure_at(end) for end in machine.terminals)
            flow = self.charge / _BYPASS_TIME * (p_in - p_out) / (p_in + p_out)
            self.joints.added[machine].value = ca.if_else(self.resting, flow, 0)

    def _guess_standstill(self, streams: Sequence[Expr]) -> Expr:
        """Every search sets out from there. Returns whether it is known exactly."""
        fluid, volumes, junctions = self.fluid, self.loop.volumes, self.joints.junctions
        T_coldest = ca.mmin(ca.vertcat(1e4, *streams))
        p = fluid.saturation_pressure(T_coldest) if streams else 0.1 * fluid.p_critical
        isobar = fluid.at(clip(p, LOWEST * fluid.p_min, 0.9 * fluid.p_max))
        levels = {v: v["level_start"] if v.kind == "receiver" else _USUAL_LIQUID for v in volumes}
        usual = sum(v["volume"] * blend(level, isobar.dew.rho, isobar.bubble.rho) for v, level in levels.items())
        in_junctions = sum(junction.volume for junction in junctions) * isobar.dew.rho
        charge = ca.if_else(self.charge_wanted > 0, self.charge_wanted - in_junctions, usual)
        at_rest = standstill(isobar, charge, {v: v["T_secondary_in"] if v.has_stream else T_coldest for v in volumes})
        for junction in junctions:
            junction.guess(isobar.p, isobar.dew.h)
        for volume in volumes:
            h = at_rest.enthalpies[volume]
            volume.offer(p_start=0.1 * fluid.p_critical)
            estimates = {"p_start": isobar.p, "p_sink": isobar.p, "h_in": h, "h_backflow": h, "m_flow_in": 0}
            for name in filter(volume.has, estimates):
                volume.part.override(volume.prefix + name, volume[name], estimate=estimates[name])
        # What another part feeds, or another loop warms, has no known temperature.
        heated = [volume for volume in volumes if exchanges_heat(self.loop, volume)]
        is_known = all(volume.has_stream and not volume.part.follows_a_part("T_secondary_in") for volume in heated)
        return at_rest.is_exact if is_known else 0


def _has_given_flow(volume: Passage) -> bool:
    """That of a fan or a controller may yet come."""
    return volume.has_stream and not volume.part.follows_a_part("m_flow_secondary")


def stream_stands(exchanger: Passage) -> Expr:
    return is_stopped(exchanger["m_flow_secondary"], exchanger["m_flow_noise"] if exchanger.has("m_flow_noise") else 0)


def steer(eq: Equations, starts: Sequence[LoopStart]) -> None:
    """Take over what must differ from a run while the start is sought."""
    will_rate = ca.mmax(ca.vertcat(*(start.is_off * (start.charge_wanted <= 0) for start in starts)))
    eq.search_again = rating = eq.searching * eq.discrete("rating", guess=will_rate).value
    streams = [part["T_secondary_in"] for start in starts for part in start.streams]
    paces = {start: start.steer(will_rate, rating, streams) for start in starts}

    is_hopeful = 1 - ca.mmax(ca.vertcat(*(start.is_hopeless for start in starts)))
    for start, pace in paces.items():
        for passage in start.loop.passages:
            # On its own, such a part holds its pressure or its controller, as nothing else would settle them.
            if passage.is_volume or (passage.kind == "valve" and passage.is_declared):
                outputs = ("p", "h_out", "charge") if passage.is_volume else ()
                passage.part.follow_transient([passage.prefix + name for name in outputs])
        for volume in start.loop.volumes:
            volume.part.pace = is_hopeful * pace
        for state in (state for junction in start.joints.junctions for state in junction.states):
            state.rate *= is_hopeful * pace
