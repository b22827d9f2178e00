"""Finding under which conditions each operation is needed, and grouping the operations by that."""

import functools
import heapq
import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from .graph import Node, post_order

Test = tuple[int, bool]
"""A condition's node, and the truth value asked of it."""
Guard = frozenset[frozenset[Test]]
"""Holds if all tests of any one of its cases do."""

ALWAYS: Guard = frozenset({frozenset()})
_MOST_CASES = 4


def blocks(nodes: Mapping[int, Node], roots: Sequence[int]) -> Iterator[tuple[Guard, list[int]]]:
    """The nodes that the roots need, in runs that are computed only if their guard holds."""
    operands = {n: node.operands for n, node in nodes.items()}
    order = list(post_order(roots, operands))

    # A guard can test only what is computed before it. Guards of one case never conflict in that, so they fix an
    # order, with the conditions as early as can be; the finer guards then make do with this order.
    simple = _guards(nodes, roots, order, most_cases=1)
    depths: dict[int, int] = {}
    for n in order:
        depths[n] = 1 + max((depths[operand] for operand in operands[n]), default=0)
    conditions = [operands[n][0] for n in order if nodes[n].operation == "select"]
    conditions.sort(key=lambda n: (len(tested(simple[n])), depths[n]))
    needs = {n: (*tested(simple[n]), *operands[n]) for n in order}
    order = list(post_order([*conditions, *roots], needs))
    guards = _guards(nodes, roots, order, _MOST_CASES)
    return _grouped(order, guards, {n: {*tested(guards[n]), *operands[n]} for n in order})


def tested(guard: Guard) -> list[int]:
    return sorted({condition for case in guard for condition, _ in case})


def _guards(nodes: Mapping[int, Node], roots: Sequence[int], order: Sequence[int], most_cases: int) -> dict[int, Guard]:
    simplified = functools.cache(functools.partial(_simplified, most_cases=most_cases))
    position = {n: i for i, n in enumerate(order)}
    guards = dict.fromkeys(roots, ALWAYS)
    for n in reversed(order):
        guard = guards[n]
        if most_cases > 1:
            known = (frozenset(test for test in case if position[test[0]] < position[n]) for case in guard)
            guard = guards[n] = simplified(frozenset(known))
        for place, operand in enumerate(nodes[n].operands):
            need = guard
            if nodes[n].operation == "select" and place > 0:
                need = frozenset(case | {(nodes[n].operands[0], place == 1)} for case in guard)
            guards[operand] = simplified(guards.get(operand, need) | need)
    return guards


def _simplified(guard: Guard, most_cases: int) -> Guard:
    """A short guard that holds whenever the given one does."""
    cases = set(guard)
    for a, b in itertools.combinations(guard, 2):
        if len(a ^ b) == 2 and len({condition for condition, _ in a ^ b}) == 1 and len(a) == len(b):
            cases.add(a & b)
    shortest = frozenset(case for case in cases if not any(other < case for other in cases))
    if shortest != guard:
        return _simplified(shortest, most_cases)
    return guard if len(guard) <= most_cases else frozenset({frozenset.intersection(*guard)})


def _grouped(
    order: Sequence[int], guards: Mapping[int, Guard], needs: Mapping[int, set[int]]
) -> Iterator[tuple[Guard, list[int]]]:
    """Keep to the order, but finish all that is ready under one guard before turning to the next."""
    users = defaultdict(list)
    ready: dict[Guard, list[int]] = defaultdict(list)
    for i, n in enumerate(order):
        for needed in needs[n]:
            users[needed].append(i)
        if not needs[n]:
            ready[guards[n]].append(i)
    while ready:
        guard = min(ready, key=lambda g: ready[g][0])
        run = []
        while ready[guard]:
            run.append(order[heapq.heappop(ready[guard])])
            for i in users[run[-1]]:
                needs[order[i]].remove(run[-1])
                if not needs[order[i]]:
                    heapq.heappush(ready[guards[order[i]]], i)
        del ready[guard]
        yield guard, run
