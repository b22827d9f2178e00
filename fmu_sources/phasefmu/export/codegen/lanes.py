"""A graph again, with each pack as one node whose lanes are its members."""

from collections.abc import Container, Sequence
from itertools import count, pairwise

from .graph import Graph, Node, post_order
from .packs import COMMUTING, Pack

STRIP = 8
"""Lanes come in strips of so many."""
OWN_FUNCTIONS = {"exp": "exp", "log": "log", "pow": "pow", "constpow": "pow"}
"""The operations for which the runtime has a function that takes lanes."""
_MOST_STRETCHES = 3


def in_strips(count: int) -> int:
    return -(-count // STRIP) * STRIP


class Lanes:
    """The nodes that some roots need. One that is in no pack keeps its number, and the `given` ones are leaves.

    A node with a width has that many lanes. It reads its operands from the lane in `offsets` on. These are new:

    - 'spread' and 'gather' fill lanes with one node, or with one for each;
    - 'assign' is one lane of a pack, for a node that has none;
    - 'share' is the share of a condition's lanes that are true. A 'select' with lanes tests that, or a condition that
      all lanes have in common, and has the condition's lanes last;
    - 'blend' is a 'select' that needs both its arms.
    """

    _is_tape = False

    def __init__(
        self,
        graph: Graph,
        roots: Sequence[int],
        given: Container[int],
        packs: Sequence[Pack] = (),
        tested: Container[int] = (),
    ) -> None:
        """With lanes, and on a tape, only the conditions that are `tested` let an arm be skipped."""
        self._graph, self._given, self._tested = graph, given, tested
        self.nodes: dict[int, Node] = {}
        self.widths: dict[int, int] = {}
        self.offsets: dict[int, tuple[int, ...]] = {}
        self.counted: dict[int, int] = {}
        """For each 'share', how many lanes it counts."""
        self._numbers = count(-1, -1)
        self._made: dict[tuple[str, Pack], int] = {}
        packed = {next(self._numbers): pack for pack in packs}
        self._places = {n: (home, lane) for home, pack in packed.items() for lane, n in enumerate(pack)}
        for home, pack in packed.items():
            self._add_pack(home, pack)
        for n in graph.needed(roots, given):
            if n not in self._places and not self.is_leaf(n):
                operation, operands, _ = self.nodes[n] = graph.nodes[n]
                if operation == "select" and self._is_tape and operands[0] not in tested:
                    self.nodes[n] = Node("blend", operands)
                for operand in operands:
                    self._single(operand)
        for n in roots:
            self._single(n)
        self.roots = self._finished(roots)
        order = post_order((n for n, _ in self.roots), {n: node.operands for n, node in self.nodes.items()})
        self.nodes = {n: self.nodes[n] for n in order}

    def is_leaf(self, n: int) -> bool:
        return n >= 0 and (n in self._given or not self._graph.nodes[n].operands)

    def holds(self, condition: int, truth: bool) -> str:
        """The C that follows a condition's value, to ask whether any lane has that truth value."""
        return "!= 0" if truth else "!= 1" if condition in self.counted else "== 0"

    def reads(self, n: int) -> list[tuple[int, int]]:
        """The operands whose values it needs, each with its first lane."""
        operation, operands, _ = self.nodes[n]
        reads = list(zip(operands, self.offsets.get(n, (0, 0, 0)), strict=False))
        return [reads[3], *reads[1:3]] if operation == "select" and len(reads) == 4 else reads

    def _finished(self, roots: Sequence[int]) -> list[tuple[int, int]]:
        """The node and the lane of each root."""
        return [(n, 0) for n in roots]

    def _add_pack(self, home: int, pack: Pack) -> None:
        operation = self._graph.nodes[pack[0]].operation
        rows = [self._graph.nodes[n].operands for n in pack]
        if operation in COMMUTING:
            for i in range(1, len(rows)):
                if sum(map(self._fit, rows[i - 1], rows[i][::-1])) > sum(map(self._fit, rows[i - 1], rows[i])):
                    rows[i] = rows[i][::-1]
        columns = list(zip(*rows, strict=True))
        reads = [self._read(column, in_lanes=operation in OWN_FUNCTIONS) for column in columns]
        if operation == "select" and columns[0][len(pack) // 2] not in self._tested:
            operation = "blend"
        if operation == "select":
            reads = [(self._test(columns[0], *reads[0]), 0), *reads[1:], reads[0]]
        operands, self.offsets[home] = zip(*reads, strict=True)
        self.nodes[home], self.widths[home] = Node(operation, operands), len(pack)

    def _fit(self, a: int, b: int) -> int:
        """How well the two go side by side."""
        first, second = self._places.get(a), self._places.get(b)
        if first and second and a != b:
            return 1 + 2 * (second == (first[0], first[1] + 1))
        return 3 if a == b else (first is second) * (1 + (self.is_leaf(a) == self.is_leaf(b)))

    def _read(self, column: Pack, *, in_lanes: bool = False) -> tuple[int, int]:
        """A node that has these in its lanes, and the first of those. A loop can also read one node in every lane."""
        if not (self._is_tape or in_lanes) and len(set(column)) == 1:
            return self._single(column[0]), 0
        places = list(map(self._places.get, column))
        if places[0] and all(a and b == (a[0], a[1] + 1) for a, b in pairwise(places)):
            return places[0]
        if ("gather", column) not in self._made:
            self._made["gather", column] = self._gathered(column)
        return self._made["gather", column], 0

    def _gathered(self, column: Pack) -> int:
        """A few stretches, of one node or of lanes in a row, are blended. Lane by lane takes longer."""
        width, graph = len(column), self._graph
        places = [self._places.get(n, (n, 0)) for n in column]
        stretches = [(0, 0)]
        for lane in range(1, width):
            (first, step), (home, offset) = stretches[-1], places[lane]
            moved = offset - places[lane - 1][1]
            if home == places[first][0] and (moved == step or (moved == 1 and lane == first + 1)):
                stretches[-1] = first, moved
            else:
                stretches.append((lane, 0))
        if stretches == [(0, 0)]:
            return self._new("spread", [self._place(column[0])], width)
        if len(stretches) > _MOST_STRETCHES or all(self.is_leaf(n) and self._is_fixed(n) for n in column):
            return self._new("gather", list(map(self._place, column)), width)
        pieces = [
            (places[first][0], places[first][1] - first) if step else self._read((column[first],) * width)
            for first, step in stretches
        ]
        joined = pieces[0]
        for (first, _), piece in zip(stretches[1:], pieces[1:], strict=True):
            is_before = self._read((graph.one,) * first + (graph.zero,) * (width - first))
            joined = self._new("blend", [is_before, joined, piece], width), 0
        return joined[0]

    def _is_fixed(self, leaf: int) -> bool:
        return leaf in self._given or self._graph.nodes[leaf].operation == "number"

    def _new(self, operation: str, reads: Sequence[tuple[int, int]], width: int) -> int:
        n = next(self._numbers)
        operands, self.offsets[n] = zip(*reads, strict=True)
        self.nodes[n], self.widths[n] = Node(operation, operands), width
        return n

    def _place(self, n: int) -> tuple[int, int]:
        return self._places.get(n) or (self._single(n), 0)

    def _single(self, n: int) -> int:
        if n in self._places:
            home, lane = self._places[n]
            self.nodes[n], self.offsets[n] = Node("assign", (home,)), (lane,)
        elif self.is_leaf(n):
            self.nodes[n] = Node("leaf")
        return n

    def _test(self, conditions: Pack, home: int, offset: int) -> int:
        if len(set(conditions)) == 1:
            return self._single(conditions[0])
        if ("share", conditions) not in self._made:
            n = self._made["share", conditions] = next(self._numbers)
            self.nodes[n], self.offsets[n], self.counted[n] = Node("share", (home,)), (offset,), len(conditions)
        return self._made["share", conditions]
