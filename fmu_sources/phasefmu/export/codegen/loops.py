"""Nodes that have lanes, as C loops over those. A compiler makes one vector instruction of each operation."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from .expressions import c_expression
from .lanes import OWN_FUNCTIONS, Lanes, in_strips
from .slots import Slots

_IN_LIBRARY = frozenset(OWN_FUNCTIONS) | set(
    "log1p expm1 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh erf atan2 fmod remainder hypot".split()  # noqa: SIM905
)


class Loops:
    """Writes each run of such nodes as a function of its own, which can be compiled for several kinds of processor."""

    def __init__(self, lanes: Lanes, slots: Slots, text: Mapping[int, str], functions: list[list[str]]) -> None:
        """`text` is the C for the nodes without lanes, once they have been computed."""
        self._lanes, self._slots, self._text, self._functions = lanes, slots, text, functions
        self._uses = Counter(operand for n in lanes.nodes for operand, _ in lanes.reads(n))
        self._temporaries = 0

    def call(self, run: Sequence[int]) -> str:
        self._functions.append([line for nodes in self._in_loops(run) for line in self._loop(nodes)])
        return f"lanes[{len(self._functions) - 1}](w, constants);"

    def lane(self, n: int, offset: int) -> str:
        return f"w[{self._slots.places[n] + offset}]" if n in self._lanes.widths else self._text[n]

    def _in_loops(self, run: Sequence[int]) -> list[list[int]]:
        """A lane that reads another lane must wait for the end of its loop."""
        stages: dict[int, int] = {}
        loops = defaultdict(list)
        for n in run:
            own, crosses = self._kind(n), self._lanes.nodes[n].operation in ("spread", "gather")
            earlier = ((k, lane) for k, lane in self._lanes.reads(n) if k in stages)
            stages[n] = max(
                (stages[k] + (crosses or lane != 0 or self._kind(k) != own or own[1]) for k, lane in earlier), default=0
            )
            loops[stages[n], own].append(n)
        return [loops[key] for key in sorted(loops)]

    def _kind(self, n: int) -> tuple[int, bool]:
        """Its lanes, and whether it needs a statement of its own."""
        operation = self._lanes.nodes[n].operation
        is_apart = operation in _IN_LIBRARY or operation == "gather"
        return in_strips(self._lanes.widths[n]), is_apart

    def _loop(self, nodes: Sequence[int]) -> list[str]:
        size, is_apart = self._kind(nodes[0])
        reads = [operand for n in nodes for operand, _ in self._lanes.reads(n)]
        inside = Counter(reads)
        for n in nodes:
            if self._uses[n] > inside[n]:
                self._slots.take(n, size)
        if is_apart:
            lines = [line for n in nodes for line in self._apart(n)]
        else:
            lines = [f"FOR_LANES({size}) {{", *(f"    {line}" for line in self._body(nodes, inside)), "}"]
        self._slots.release(reads)
        return lines

    def _apart(self, n: int) -> Iterator[str]:
        operation, place, reads = self._lanes.nodes[n].operation, self._slots.places[n], self._lanes.reads(n)
        width = self._lanes.widths[n]
        if operation == "gather":
            yield " ".join(f"w[{place + lane}] = {self.lane(*read)};" for lane, read in enumerate(reads))
        elif operation in OWN_FUNCTIONS:
            operands = ", ".join(f"w + {self._slots.places[k] + lane}" for k, lane in (reads[0], reads[-1]))
            yield f"OWN({OWN_FUNCTIONS[operation]}_of_lanes)(w + {place}, {operands}, {width});"
        else:
            value = c_expression(operation, [self._each(*read) for read in reads])
            yield f"for (int lane = 0; lane < {width}; lane++) w[{place} + lane] = {value};"

    def _each(self, n: int, offset: int) -> str:
        return f"w[{self._slots.places[n] + offset} + lane]" if n in self._lanes.widths else self._text[n]

    def _body(self, nodes: Sequence[int], inside: Mapping[int, int]) -> Iterator[str]:
        own: dict[int, str] = {}
        for n in nodes:
            operation, reads = self._lanes.nodes[n].operation, self._lanes.reads(n)
            if operation == "spread":
                value = self.lane(*reads[0])
            else:
                operands = [own.get(k) or self._each(k, lane) for k, lane in reads]
                value = c_expression("blend" if operation == "select" else operation, operands)
            own[n] = f"v{-n}"
            yield f"const double {own[n]} = {value};"
            if self._uses[n] > inside[n]:
                yield f"{self._each(n, 0)} = {own[n]};"
