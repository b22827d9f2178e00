"""The one array of slots in which the equations and the tape keep their values."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from .graph import Graph
from .lanes import Lanes, in_strips


class Layout:
    """First come the `loads`, which the caller gives and of which the last are the `constants`, then the `numbers`.

    The lanes that never change follow, each a copy of one of those. All else lies from `first_free` on.
    """

    def __init__(self, graph: Graph, loads: Sequence[int], constants: Sequence[int], programs: Sequence[Lanes]) -> None:
        self.constants = constants
        self.places = {n: slot for slot, n in enumerate([*loads, *constants])}
        leaves = {n for lanes in programs for n, node in lanes.nodes.items() if not node.operands}
        numbers = sorted(leaves - self.places.keys())
        self.places |= {n: slot for slot, n in enumerate(numbers, len(loads) + len(constants))}
        self.numbers = [graph.nodes[n].text for n in numbers]
        self.first_copy = in_strips(len(loads) + len(constants) + len(numbers))
        self.copied: list[int] = []
        self._first_fixed, self._kept = len(loads), dict[tuple[int, ...], int]()
        for lanes in programs:
            for n in lanes.nodes:
                if (sources := self._fixed_lanes(lanes, n)) and sources not in self._kept:
                    self._kept[sources] = self.first_copy + len(self.copied)
                    self.copied += sources
        self.size = self.first_free = self.first_copy + len(self.copied)

    def known(self, lanes: Lanes) -> dict[int, int]:
        """The places of the nodes that need no work."""
        kept = {n: self._kept[sources] for n in lanes.widths if (sources := self._fixed_lanes(lanes, n))}
        return kept | {n: self.places[n] for n, node in lanes.nodes.items() if not node.operands}

    def _fixed_lanes(self, lanes: Lanes, n: int) -> tuple[int, ...]:
        if n not in lanes.nodes or lanes.nodes[n].operation not in ("spread", "gather"):
            return ()
        sources = [self.places.get(operand, -1) for operand in lanes.nodes[n].operands]
        if min(sources) < self._first_fixed:
            return ()
        return *sources, *sources[-1:] * (in_strips(lanes.widths[n]) - len(sources))


class Slots:
    """Gives places to nodes in the order in which they run. Using them again keeps them in the cache."""

    def __init__(self, layout: Layout, lanes: Lanes, roots: Iterable[int], first_free: int) -> None:
        self._layout, self._end = layout, in_strips(first_free)
        self.places = layout.known(lanes)
        self._uses = Counter(roots)
        self._uses.update(operand for n in lanes.nodes for operand, _ in lanes.reads(n))
        self._sizes: dict[int, int] = {}
        self._free: dict[int, list[int]] = defaultdict(list)
        layout.size = max(layout.size, self._end)

    def take(self, n: int, size: int) -> int:
        if not self._free[size]:
            self._free[size] += range(self._end, self._end + in_strips(size), size)
            self._end += in_strips(size)
            self._layout.size = max(self._layout.size, self._end)
        self._sizes[n], self.places[n] = size, self._free[size].pop()
        return self.places[n]

    def release(self, read: Iterable[int]) -> None:
        """Each of these has been read once more."""
        for n in read:
            self._uses[n] -= 1
            if not self._uses[n] and n in self._sizes:
                self._free[self._sizes[n]].append(self.places[n])
