"""A whole Jacobian for the work of about ten evaluations, by eliminating the nodes of a graph one at a time.

Every cell of a channel feels the rate of the pressure, and so all other cells. But that coupling runs through a few
nodes. Eliminating the cheapest node first (Markowitz's rule) leaves only those, and the runtime takes them a whole
row at a time. So the work grows with the cells about as the equations do.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise

from .branches import Test
from .graph import Graph
from .packs import Pack
from .slopes import slopes

_MOST_ADDED_EDGES = 6
"""A node whose elimination may add more is left to the runtime."""

Row = list[tuple[int, int]]
"""The terms of a gradient, each a source and the node of its weight, in the order of the sources. The knowns are
the first sources, and each row is the next."""

Tests = Mapping[int, frozenset[Test]]
"""For some nodes, tests that hold whenever they are needed. All that leads through such a node is 0 otherwise."""
_Edges = dict[tuple[int, int], int]
_NONE = frozenset[Test]()


def gradient_rows(
    graph: Graph,
    unknowns: Sequence[int],
    knowns: Sequence[int],
    packs: Sequence[Pack],
    next_states: Mapping[int, int],
    tests: Tests,
) -> tuple[list[Row], list[tuple[int, int]]]:
    """Add the weights to the graph. The last rows are the gradients of the `unknowns`, which begin with the rates.

    `next_states` leads from the place of a cell's state to that of the next cell's. Returned beside the rows are the
    pairs of weights that follow each other in the same way.
    """
    following = dict(chain.from_iterable(map(pairwise, packs)))
    following |= {knowns[i]: knowns[j] for i, j in next_states.items()}
    following |= {-1 - i: -1 - j for i, j in next_states.items()}
    linear = _LinearGraph(graph, unknowns, knowns, tests, following)
    linear.eliminate_cheap_nodes(packs)
    linear.guard_weights()
    vertices = [*sorted(linear.inner_nodes), *(-1 - row for row in range(len(unknowns)))]
    sources = {n: i for i, n in enumerate([*knowns, *vertices])}
    rows = [sorted((sources[source], weight) for source, weight in linear.into.get(n, {}).items()) for n in vertices]
    return rows, [*linear.like_weights(), *reversed(linear.pairs)]


class _LinearGraph:
    """The nodes between the knowns and the unknowns, joined by their slopes. Unknown i has the vertex -1 - i."""

    def __init__(
        self, graph: Graph, unknowns: Sequence[int], knowns: Sequence[int], tests: Tests, following: Mapping[int, int]
    ) -> None:
        self._following, self.pairs = following, list[tuple[int, int]]()
        self._graph, self._knowns, self._tests = graph, set(knowns), tests
        self.into: dict[int, dict[int, int]] = {known: {} for known in knowns}
        self._users: dict[int, set[int]] = defaultdict(set)
        moving = self.into.keys()
        for n in graph.needed(unknowns):
            if not moving.isdisjoint(graph.nodes[n].operands):
                for operand, slope in slopes(graph, n):
                    if operand in moving:
                        self._join(operand, n, slope)
        for row, n in enumerate(unknowns):
            if n in moving:
                self._join(n, -1 - row, graph.one)

    @property
    def inner_nodes(self) -> list[int]:
        return [n for n in self.into if n >= 0 and n not in self._knowns]

    def like_weights(self) -> Iterator[tuple[int, int]]:
        following = self._following
        for n, edges in self.into.items():
            beside = self.into.get(following[n], {}) if n in following else edges
            for source, weight in edges.items():
                if (other := beside.get(following.get(source, source), beside.get(source))) is not None:
                    yield weight, other

    def eliminate_cheap_nodes(self, packs: Sequence[Pack]) -> None:
        """A pack goes as a whole, so that its members' weights are alike too."""
        into, users, inner = self.into, self._users, set(self.inner_nodes)
        members = {kept[0]: kept for pack in packs if (kept := [n for n in pack if n in inner])}
        homes = {n: n for n in inner} | {n: home for home, kept in members.items() for n in kept}

        def cost(home: int) -> int:
            n = members[home][len(members[home]) // 2] if home in members else home
            return (len(into[n]) - 1) * (len(users[n]) - 1) - 1

        costs = {home: cost(home) for home in set(homes.values())}
        queue = sorted((c, home) for home, c in costs.items())
        while queue and queue[0][0] <= _MOST_ADDED_EDGES:
            queued, home = heapq.heappop(queue)
            if costs.get(home) == queued:
                del costs[home]
                touched = self._eliminate_pack(members[home]) if home in members else self._eliminate(home, {})
                for other in set(map(homes.get, touched)):
                    if other in costs and (changed := cost(other)) != costs[other]:
                        costs[other] = changed
                        heapq.heappush(queue, (changed, other))

    def guard_weights(self) -> None:
        for n, edges in self.into.items():
            for source in edges:
                edges[source] = self._under(self._tests.get(n, _NONE) | self._tests.get(source, _NONE), edges[source])

    def _under(self, tests: frozenset[Test], weight: int) -> int:
        """Choosing between it and 0 lets the work for the weight be skipped."""
        for condition, truth in sorted(tests, reverse=True):
            arms = (weight, self._graph.zero) if truth else (self._graph.zero, weight)
            weight = self._graph.apply("select", condition, *arms)
        return weight

    def _eliminate_pack(self, pack: Sequence[int]) -> list[int]:
        touched, following, earlier = [], self._following, _Edges()
        for n in pack:
            joined = _Edges()
            touched += self._eliminate(n, joined)
            for (source, user), weight in earlier.items():
                if other := joined.get((following.get(source, source), following.get(user, user))):
                    self.pairs.append((weight, other))
            earlier = joined
        return touched

    def _eliminate(self, n: int, joined: _Edges) -> list[int]:
        """Join the node's sources to its users, and return them all."""
        sources, users, product = self.into.pop(n), sorted(self._users.pop(n, ())), self._graph.product
        for source in sources:
            self._users[source].remove(n)
        tests = self._tests
        for user in users:
            after, left = self.into[user].pop(n), tests.get(n, _NONE) - tests.get(user, _NONE)
            for source, before in sources.items():
                weight = product(before, after)
                self._join(source, user, self._under(left - tests.get(source, _NONE), weight) if left else weight)
                joined[source, user] = self.into[user][source]
        return [*sources, *users]

    def _join(self, source: int, user: int, weight: int) -> None:
        edges = self.into.setdefault(user, {})
        edges[source] = self._graph.sum(edges[source], weight) if source in edges else weight
        self._users[source].add(user)
