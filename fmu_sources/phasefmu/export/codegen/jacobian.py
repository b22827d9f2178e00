"""A whole Jacobian for the work of about ten evaluations, by eliminating the nodes of a graph one at a time.

A channel's Jacobian is dense, as every cell feels the rate of the pressure. But that coupling runs through a few
nodes. Eliminating the cheapest node first (Markowitz's rule) leaves only those, and the runtime takes them a whole
row at a time. So the work grows with the cells about as the equations do.
"""

import heapq
from collections import defaultdict
from collections.abc import Sequence

from .graph import Graph, post_order
from .slopes import slopes

_MOST_ADDED_EDGES = 20
"""A node whose elimination may add more is left to the runtime."""

Row = list[tuple[int, int]]
"""The terms of a gradient, each a source and the node of its weight, in the order of the sources. The knowns are
the first sources, and each row is the next."""


def gradient_rows(graph: Graph, unknowns: Sequence[int], knowns: Sequence[int]) -> list[Row]:
    """Add the weights to the graph. The last rows are the gradients of the `unknowns`."""
    linear = _LinearGraph(graph, unknowns, knowns)
    linear.eliminate_cheap_nodes()
    vertices = [*sorted(linear.inner_nodes), *(-1 - row for row in range(len(unknowns)))]
    sources = {n: i for i, n in enumerate([*knowns, *vertices])}
    return [sorted((sources[source], weight) for source, weight in linear.into.get(n, {}).items()) for n in vertices]


class _LinearGraph:
    """The nodes between the knowns and the unknowns, joined by their slopes. Unknown i has the vertex -1 - i."""

    def __init__(self, graph: Graph, unknowns: Sequence[int], knowns: Sequence[int]) -> None:
        self._graph, self._knowns = graph, set(knowns)
        self.into: dict[int, dict[int, int]] = {known: {} for known in knowns}
        self._users: dict[int, set[int]] = defaultdict(set)
        for n in list(post_order(unknowns, [node.operands for node in graph.nodes])):
            if any(operand in self.into for operand in graph.nodes[n].operands):
                for operand, slope in slopes(graph, n):
                    if operand in self.into:
                        self._join(operand, n, slope)
        for row, n in enumerate(unknowns):
            if n in self.into:
                self._join(n, -1 - row, graph.number(1))

    @property
    def inner_nodes(self) -> list[int]:
        return [n for n in self.into if self._is_inner(n)]

    def eliminate_cheap_nodes(self) -> None:
        queue = sorted((self._cost(n), n) for n in self.inner_nodes)
        while queue and queue[0][0] <= _MOST_ADDED_EDGES:
            cost, n = heapq.heappop(queue)
            if n in self.into and cost == self._cost(n):
                for other in filter(self._is_inner, self._eliminate(n)):
                    heapq.heappush(queue, (self._cost(other), other))

    def _is_inner(self, n: int) -> bool:
        return n >= 0 and n not in self._knowns

    def _cost(self, n: int) -> int:
        sources, users = len(self.into[n]), len(self._users[n])
        return sources * users - sources - users

    def _eliminate(self, n: int) -> list[int]:
        """Join the node's sources to its users, and return them all."""
        sources, users = self.into.pop(n), sorted(self._users.pop(n))
        for source in sources:
            self._users[source].remove(n)
        for user in users:
            after = self.into[user].pop(n)
            for source, before in sources.items():
                self._join(source, user, self._graph.apply("mul", before, after))
        return [*sources, *users]

    def _join(self, source: int, user: int, weight: int) -> None:
        edges = self.into.setdefault(user, {})
        edges[source] = self._graph.apply("add", edges[source], weight) if source in edges else weight
        self._users[source].add(user)
