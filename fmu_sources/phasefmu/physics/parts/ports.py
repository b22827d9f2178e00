"""How a part declares the ways that refrigerant takes through it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

VOLUMES = ("volume", "exchanger", "passage", "receiver", "vessel")
"""These hold refrigerant. They tell their pressure and what leaves them from their states, and are told the flows."""
MACHINES = ("compressor", "pump", "expander", "valve", "switch")
"""These hold none. They are told the pressure at both ends, and tell the flow."""


@dataclass(frozen=True)
class End:
    """The names of the variables at one port. A part may lack those of a backflow."""

    port: str
    p: str
    m_flow: str
    h_entering: str
    h_leaving: str
    is_inlet: bool
    """Whether a positive `m_flow` enters the part."""
    idle: Mapping[str, float] = field(default_factory=dict)
    """For a port that may stay open: the values that then shut it."""
    joined: Mapping[str, float] = field(default_factory=dict)
    """For such a port: the defaults that open it, once it is joined."""


VOLUME_INLET = End("inlet", "p_in", "m_flow_in", "h_in", "h_backflow_out", is_inlet=True)
VOLUME_OUTLET = End("outlet", "p", "m_flow_out_set", "h_backflow", "h_out", is_inlet=False)
MACHINE_INLET = End("inlet", "p_in", "m_flow", "h_in", "h_backflow_out", is_inlet=True)
MACHINE_OUTLET = End("outlet", "p_out", "m_flow", "h_backflow", "h_out", is_inlet=False)


@dataclass(frozen=True)
class Ports:
    """An inlet and an outlet, declared as a class attribute of a part.

    `kind` is "volume" for what holds refrigerant, or else "valve", "compressor", "pump" or "expander". A part with
    several passages gives each a `name`, with which its variables begin: hot_p, hot_h_in.
    """

    kind: str
    name: str = ""

    def __post_init__(self) -> None:
        if self.kind not in (*VOLUMES, *MACHINES):
            raise ValueError(f"Ports takes volume, valve, compressor, pump or expander as its kind, not {self.kind!r}")

    @property
    def is_volume(self) -> bool:
        return self.kind in VOLUMES

    @property
    def ends(self) -> tuple[End, ...]:
        return (VOLUME_INLET, VOLUME_OUTLET) if self.is_volume else (MACHINE_INLET, MACHINE_OUTLET)


class OpenPorts(Ports):
    """Of a built-in throttle that can never shut."""


@dataclass(frozen=True, kw_only=True)
class NamedPorts(Ports):
    """Of a built-in part whose ports have other names. The first of `own` is the inlet, and the second the outlet."""

    own: tuple[End, ...]
    opening: str = ""
    """Of a switch: the output that is 1 while this way is open."""

    @property
    def ends(self) -> tuple[End, ...]:
        return self.own
