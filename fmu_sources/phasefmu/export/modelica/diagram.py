"""An example as components and the lines between them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..modelica_text import points
from ..rendering import render
from .classes import ModelicaClass
from .icon import Point

_USUAL_PINS = {
    **dict.fromkeys(("u", "u_s"), (-120, 0)),
    **dict.fromkeys(("u_m", "m_flow"), (0, -120)),
    **{"y": (110, 0), "u1": (-80, 0), "u2": (0, -80), "port_a": (-100, 0), "port_b": (100, 0), "ports[1]": (100, 0)},
}
"""Where the standard library's components, 200 wide, have their connectors."""
_SCALE = 0.2


@dataclass
class Diagram:
    name: str
    description: str
    info: str
    stop_time: float
    classes: list[str] = field(default_factory=list)
    components: list[tuple[str, str]] = field(default_factory=list)
    connections: list[tuple[str, str, str]] = field(default_factory=list)
    _pins: dict[str, Point] = field(default_factory=dict)

    def add(self, kind: str | ModelicaClass, name: str, at: Point, values: str = "", *, mirrored: bool = False) -> None:
        pins: Mapping[str, Point]
        if isinstance(kind, str):
            pins, (width, height), scale = _USUAL_PINS, (100.0, 100.0), 0.1
        else:
            pins, (width, height), scale = kind.icon.pins, kind.icon.corner, _SCALE
            kind = f"PhaseFMU.{kind.package}.{kind.name}"
        across = -scale if mirrored else scale
        self._pins |= {f"{name}.{pin}": (at[0] + across * x, at[1] + scale * y) for pin, (x, y) in pins.items()}
        extent = points(*((at[0] + side * across * width, at[1] + side * scale * height) for side in (-1, 1)))
        self.components.append((f"{kind} {name}({values})" if values else f"{kind} {name}", extent))

    def connect(self, source: str, target: str, path: str) -> None:
        """`path` is the line's course, such as 'x40 y-70 x y': to x = 40, to y = -70, then to the target's x and y."""
        corners, end = [self._pins[source]], self._pins[target]
        for move in path.split():
            x, y = corners[-1]
            corners.append((float(move[1:] or end[0]), y) if move[0] == "x" else (x, float(move[1:] or end[1])))
        colour = "{0,127,255}" if ".port" in source else "{0,0,127}"
        self.connections.append((source, target, f"points={points(*corners)}, color={colour}"))

    def text(self) -> str:
        return render("modelica/example.mo.jinja", {"diagram": self})
