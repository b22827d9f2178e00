"""Wiring a loop's ports. Where machines and volumes do not alternate, a junction or a short pipe goes between."""

from typing import Protocol

import casadi as ca

from ...modelling.equations import Equations
from ...modelling.smoothing import Expr
from ...modelling.variables import Input
from ..fluids import Fluid
from ..parts.mixed import Mixed
from ..parts.throttle import orifice_flux, upstream, volume_at
from .graph import Loop, Node
from .passages import Passage, Terminal
from .roles import sensed_by

_PIPE_AREA = 2e-4
"""In m2: the default A_outlet of an exchanger that runs straight into another volume."""
_JUNCTION_SHARE = 2e-3
"""Of the loop's volume."""
_PIPE_TIME = 1e-3
"""Seconds in which a short pipe would even out the loop's volume of vapour. So it suits a machine of any size, whose
compressor takes about a second for that volume, and loses about a thousandth of the suction pressure."""
_SENSED = ("superheat", "T_dew")


class Holder(Protocol):
    """A junction, or the end of a volume."""

    @property
    def p(self) -> Expr: ...

    @property
    def h(self) -> Expr: ...

    def receive(self, m_flow: Expr, h: Expr) -> None: ...


class Joints:
    """`added` are flows that the search for the start adds: through a machine, or into a volume's inlet."""

    def __init__(self, eq: Equations, loop: Loop, fluid: Fluid) -> None:
        self._eq, self._loop, self._fluid = eq, loop, fluid
        self._volume = sum(volume["volume"] for volume in loop.volumes)
        self._holders: dict[Terminal, Holder] = {}
        self.junctions: list[Mixed] = []
        self.added = {passage: eq.wire(f"{passage.name}.added", start=0) for passage in loop.passages}
        for wire in self.added.values():
            wire.value = 0

        for node in loop.joints:
            self._join(node)
        for machine in loop.machines:
            self._lead_through(machine)
            self._join_signals(machine)
        for junction in self.junctions:
            junction.balance()
        for volume in loop.volumes:
            volume.offer(use_T_in=0, T_in=300, allow_backflow=1, charge_start=0)
            if volume.kind == "exchanger" and not volume.part.is_wired("use_m_flow_out"):
                volume.offer(use_m_flow_out=1, A_outlet=_PIPE_AREA, p_sink=volume.part.start("p_sink"))
            if not loop.of_kind("switch") and len(volume.terminals) == 2:
                volume.part.unreported.add(f"{volume.prefix}h_backflow_out")

    def pressure_at(self, end: Terminal) -> Expr:
        """That a machine sees."""
        return self._holders[end].p

    def _join(self, node: Node) -> None:
        volumes = sorted((t for t in node if t.passage.is_volume), key=lambda t: t.end.is_inlet)
        if len(node) == 2 and len(volumes) == 1:
            self._holders |= dict.fromkeys(node, volumes[0])
        elif len(node) == 2 and len(volumes) == 2:
            before, after = volumes
            has_outlet = before.passage.kind == "exchanger" and after.end.is_inlet and not before.end.is_inlet
            self._through_outlet(before, after) if has_outlet else self._through_pipe(before, after)
        else:
            name = f"junction_at_{node[0].port.replace('.', '_')}_"
            junction = Mixed(self._eq, name, self._fluid, _JUNCTION_SHARE * self._volume)
            self.junctions.append(junction)
            self._holders |= dict.fromkeys(node, junction)
            for terminal in volumes:
                self._through_pipe(terminal, junction)

    def _through_outlet(self, before: Terminal, after: Terminal) -> None:
        exchanger = before.passage
        exchanger.part.starts.setdefault("A_outlet", _PIPE_AREA)
        if self._eq.method == "cells":
            # The outlet law is flat at rest. At the wide tolerance of cells, long steps would stir a standstill there.
            exchanger.offer(use_m_flow_out=1, p_sink=after.p)
            v = volume_at(self._fluid, upstream((before.p, before.h), (after.p, after.h)))
            self._pass(before, after, exchanger["A_outlet"] * orifice_flux(before.p - after.p, v))
        else:
            exchanger.offer(use_m_flow_out=0, p_sink=after.p, m_flow_out_set=0, h_backflow=after.h)
            self._give(after, exchanger["m_flow_out"], before.h)

    def _through_pipe(self, first: Holder, second: Holder) -> None:
        typical = self._fluid.at(0.1 * self._fluid.p_critical)
        self._pass(first, second, self._volume / (_PIPE_TIME * typical.p * typical.dew.v) * (first.p - second.p))

    def _pass(self, first: Holder, second: Holder, m_flow: Expr) -> None:
        self._give(first, -m_flow, second.h)
        self._give(second, m_flow, first.h)

    def _lead_through(self, machine: Passage) -> None:
        m_flow = machine[machine.inlet.end.m_flow] + self.added[machine].symbol
        for terminal, inflow in ((machine.inlet, -m_flow), (machine.outlet, m_flow)):
            holder, end = self._holders[terminal], terminal.end
            for name, default in end.joined.items():
                machine.part.starts.setdefault(name, default)
            machine.offer(**{end.p: holder.p, end.h_entering: holder.h})
            self._give(holder, inflow, machine.output(end.h_leaving, self._holders[terminal.opposite].h))

    def _give(self, holder: Holder, m_flow: Expr, h: Expr) -> None:
        is_inlet = isinstance(holder, Terminal) and holder.end.is_inlet
        holder.receive(m_flow + self.added[holder.passage].symbol if is_inlet else m_flow, h)  # type: ignore[attr-defined]

    def _join_signals(self, machine: Passage) -> None:
        """A valve learns whether the loop runs, and what its sensor reads, unless it is wired otherwise."""
        if machine.has("running", kind=Input) and (on := [d["running"] for d in self._loop.drives if d.has("running")]):
            machine.offer(running=ca.mmax(ca.vertcat(*on)))
        if machine.has("superheat", kind=Input) and (sensed := sensed_by(self._loop, machine)):
            machine.offer(**{name: sensed[name] for name in _SENSED if sensed.has(name) and _is_sensed(machine, name)})
        machine.offer(m_flow_steady=self._loop.drives[0]["m_flow"])


def _is_sensed(machine: Passage, name: str) -> bool:
    return machine.has(name, kind=Input) and (machine.is_declared or name == "superheat")
