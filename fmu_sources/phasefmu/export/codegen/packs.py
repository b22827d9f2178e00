"""Finding nodes that do the same work on different values, such as each cell's, so that one instruction can do it all.

Any pack of nodes of one operation gives the right result. The likeness of their surroundings only decides the speed.
"""

from collections import defaultdict, deque
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import count

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from .graph import Graph, post_order

Pack = tuple[int, ...]

COMMUTING = frozenset(("add", "mul"))
_FEWEST_LANES = 4
_DEPTHS = (1, 2, 4, 7)
"""To which two nodes' operands are compared."""


def find_packs(
    graph: Graph,
    work: Sequence[int],
    fixed: Container[int],
    pairs: Iterable[tuple[int, int]],
    known: Sequence[Pack] = (),
) -> list[Pack]:
    """Packs of the nodes in `work`, which is in the graph's order. No pack needs itself, even by way of others.

    `fixed` are the nodes that never change. In each of the `pairs`, the second node is to the next cell what the first
    is to its own. The packs that are `known` are kept.
    """
    is_open = set(work)
    packs = [kept for pack in known if len(kept := tuple(filter(is_open.__contains__, pack))) >= _FEWEST_LANES]
    is_open.difference_update(*packs)
    hashes = _likenesses(graph, work, fixed, packs)
    summed = [(a, b) for a, b in _terms_in_a_row(graph, work) if hashes[-1][a] == hashes[-1][b]]
    packs += _chains(graph, is_open, hashes, [*pairs, *summed])
    is_open.difference_update(*packs)
    packs += _siblings(graph, [n for n in work if n in is_open], fixed)
    return _without_cycles(graph, work, packs)


def _terms_in_a_row(graph: Graph, work: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Of each sum, such as one over the cells."""
    nodes = graph.nodes
    for n in work:
        if nodes[n].operation == "add":
            for partial, term in (nodes[n].operands, nodes[n].operands[::-1]):
                if nodes[partial].operation == "add":
                    yield from ((earlier, term) for earlier in nodes[partial].operands)


def _likenesses(graph: Graph, work: Sequence[int], fixed: Container[int], known: Sequence[Pack]) -> list[list[int]]:
    """For each depth, a hash of each node's operation and of its operands' so far down."""
    nodes, numbers = graph.nodes, defaultdict[str, int](count(2).__next__)
    kinds = np.array([n in fixed for n in range(len(nodes))] + [0], np.uint64)
    kinds[work] = [numbers[nodes[n].operation] for n in work]
    for number, pack in enumerate(known, 100):
        kinds[list(pack)] = number
    moving = np.array([n for n in work if kinds[n] < 100], int)
    operands = np.array([(*nodes[n].operands, -1, -1)[:3] for n in moving.tolist()], int).reshape(-1, 3)
    commutes = np.array([nodes[n].operation in COMMUTING for n in moving.tolist()], bool)
    factors = np.where(commutes[:, None], 3, [3, 5, 7]).astype(np.uint64)
    hashes, found = kinds.copy(), [kinds.tolist()]
    for depth in range(1, _DEPTHS[-1] + 1):
        mixed = hashes * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
        hashes[moving] = kinds[moving] + (mixed[operands] * factors).sum(axis=1)
        if depth in _DEPTHS:
            found.append(hashes.tolist())
    return found


def _chains(
    graph: Graph, work: Container[int], hashes: Sequence[Sequence[int]], pairs: Iterable[tuple[int, int]]
) -> list[Pack]:
    """If one node follows another, so do their operands. The most alike go first, since the end cells mislead."""
    nodes, following, followers = graph.nodes, dict[int, int](), set[int]()
    queues = [deque[tuple[int, int]]() for _ in range(len(hashes) + 1)]

    def likeness(a: int, b: int) -> int:
        level = len(hashes)
        while level and hashes[level - 1][a] != hashes[level - 1][b]:
            level -= 1
        return level + (a == b)

    def offer(a: int, b: int) -> None:
        if a != b and a not in following and b not in followers and a in work and b in work:
            queues[likeness(a, b)].append((a, b))

    for pair in pairs:
        offer(*pair)
    best_first = queues[:0:-1]
    while queue := next(filter(None, best_first), None):
        a, b = queue.popleft()
        (operation, first, _), (other, second, _) = nodes[a], nodes[b]
        if a in following or b in followers or operation != other:
            continue
        following[a] = b
        followers.add(b)
        if operation in COMMUTING and sum(map(likeness, first, second[::-1])) > sum(map(likeness, first, second)):
            second = second[::-1]
        for pair in zip(first, second, strict=True):
            offer(*pair)
    chains = [[n] for n in following if n not in followers]
    for chain in chains:
        while chain[-1] in following:
            chain.append(following[chain[-1]])
    return [tuple(chain) for chain in chains if len(chain) >= _FEWEST_LANES]


def _siblings(graph: Graph, work: Sequence[int], fixed: Container[int]) -> list[Pack]:
    """Nodes that differ in their constants alone, as do the series of one isobar. The longest series come first."""
    nodes, kinds = graph.nodes, dict[int, int]()
    groups: dict[tuple[str, tuple[int, ...]], list[int]] = defaultdict(list)
    for n in work:
        operation, operands, _ = nodes[n]
        read = [-1 if operand in fixed else kinds.get(operand, operand) for operand in operands]
        group = groups[operation, tuple(sorted(read) if operation in COMMUTING else read)]
        group.append(n)
        kinds[n] = group[0]
    large = [group for group in groups.values() if len(group) >= _FEWEST_LANES]
    reaches: dict[int, int] = defaultdict(int)
    for n in sorted((n for group in large for n in group), reverse=True):
        for operand in nodes[n].operands:
            reaches[operand] = max(reaches[operand], reaches[n] + 1)
    lanes: dict[int, int] = {}

    def place(n: int) -> tuple[list[int], int, list[int]]:
        operands = sorted(nodes[n].operands, key=lambda operand: kinds.get(operand, operand))
        return [lanes[operand] for operand in operands if operand in lanes], -reaches[n], sorted(operands)

    for group in large:
        group.sort(key=place)
        lanes |= {n: lane for lane, n in enumerate(group)}
    return list(map(tuple, large))


def _without_cycles(graph: Graph, work: Sequence[int], packs: Sequence[Pack]) -> list[Pack]:
    """A sum over the cells, or a stream that passes them in turn, looks like a pack but must go one by one."""
    size = len(graph.nodes)
    homes = np.arange(size)
    for pack in packs:
        homes[list(pack)] = pack[0]
    edges = [(operand, n) for n in work for operand in graph.nodes[n].operands]
    sources, users = homes[np.array(edges, int).reshape(-1, 2).T]
    links = coo_array((np.ones(len(edges)), (sources, users)), shape=(size, size))
    knots = connected_components(links, connection="strong")[1]
    is_knotted = np.isin(knots[homes], knots[sources[knots[sources] == knots[users]]])
    members = defaultdict(list)
    for n in np.flatnonzero(is_knotted).tolist():
        members[knots[homes[n]]].append(n)
    by_home = {pack[0]: pack for pack in packs}
    found = [pack for pack in packs if not is_knotted[pack[0]]]
    for knot in members.values():
        own = {n: by_home.get(int(homes[n]), (n,)) for n in knot}
        found += (piece for piece in _untied(graph, own) if len(piece) >= _FEWEST_LANES)
    return found


def _untied(graph: Graph, packs: Mapping[int, Pack]) -> Iterator[Pack]:
    """Take what is ready of the pack that lacks the least, until none is left."""
    needs = {n: {operand for operand in graph.nodes[n].operands if operand in packs} for n in packs}
    users = defaultdict(list)
    ready: dict[Pack, set[int]] = defaultdict(set)
    left = {pack: len(pack) for pack in packs.values()}
    for n in post_order(packs, needs):
        for operand in needs[n]:
            users[operand].append(n)
        if not needs[n]:
            ready[packs[n]].add(n)
    while ready:
        pack = max(ready, key=lambda pack: len(ready[pack]) / left[pack])
        piece = tuple(filter(ready.pop(pack).__contains__, pack))
        left[pack] -= len(piece)
        yield piece
        for n in piece:
            for user in users[n]:
                needs[user].remove(n)
                if not needs[user]:
                    ready[packs[user]].add(user)
