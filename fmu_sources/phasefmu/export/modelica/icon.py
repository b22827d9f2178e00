"""A class's icon: inputs on the left, outputs on the right, and streams from top to bottom."""

from collections.abc import Sequence

from ..modelica_text import points

Point = tuple[float, float]

_PITCH = 20
_HALF_WIDTH = 160
_ZONES = ("{0,90,200}", "{130,185,235}", "{235,120,90}")
"""Liquid, two-phase and vapour."""


class Icon:
    def __init__(self, inputs: Sequence[str], outputs: Sequence[str], port_suffixes: Sequence[str]) -> None:
        self.half_height = top = max(100, _PITCH * (max(len(inputs), len(outputs)) + 3) // 2)
        self._inputs, self._outputs, self._suffixes = inputs, outputs, port_suffixes
        self.pins: dict[str, Point] = {}
        for names, x in ((inputs, -_HALF_WIDTH - 10), (outputs, _HALF_WIDTH + 10)):
            self.pins |= {name: (x, _PITCH * ((len(names) - 1) / 2 - i)) for i, name in enumerate(names)}
        for i, suffix in enumerate(port_suffixes):
            column = 2 * _HALF_WIDTH * ((i + 0.5) / len(port_suffixes) - 0.5)
            self.pins |= {f"port_a{suffix}": (column, top), f"port_b{suffix}": (column, -top)}
        self.corner: Point = (_HALF_WIDTH, top)

    def placement(self, name: str) -> str:
        x, y = self.pins[name]
        return f"Placement(transformation(extent={points((x - 10, y - 10), (x + 10, y + 10))}))"

    def annotation(self) -> str:
        x, y = self.corner
        extent = points((-x, -y), (x, y))
        shapes = [f"Rectangle(extent={extent}, lineColor={{0,0,127}}, {_filled('{255,255,255}')})"]
        third = 2 * (y - 40) / 3
        for i, colour in enumerate(_ZONES):
            zone = points((-12, y - 40 - i * third), (12, y - 40 - (i + 1) * third))
            shapes.append(f"Rectangle(extent={zone}, {_filled(colour)})")
        shapes.append(_text("%name", (-x, y + 15), (x, y + 55), "textColor={0,0,255}"))
        for name in self._inputs:
            _, row = self.pins[name]
            left = f"horizontalAlignment=TextAlignment.Left, visible=connect_{name}"
            shapes.append(_text(name, (5 - x, row - 8), (-16, row + 8), left))
        for name in self._outputs:
            _, row = self.pins[name]
            shapes.append(_text(name, (16, row - 8), (x - 5, row + 8), "horizontalAlignment=TextAlignment.Right"))
        for suffix in filter(None, self._suffixes):
            column, _ = self.pins[f"port_a{suffix}"]
            shapes.append(_text(suffix[1:], (column - 50, y - 30), (column + 50, y - 14), "textColor={0,127,255}"))
        system = f"coordinateSystem(extent={extent}, initialScale={min(0.2, 60 / y):.2g})"
        return f"Icon({system}, graphics={{\n  " + ",\n  ".join(shapes) + f"}}),\nDiagram({system})"


def _filled(colour: str) -> str:
    return f"fillColor={colour}, fillPattern=FillPattern.Solid"


def _text(text: str, first: Point, second: Point, style: str) -> str:
    return f'Text(extent={points(first, second)}, textString="{text}", {style})'
