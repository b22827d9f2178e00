"""Finding under which conditions each operation is needed, and grouping the operations by that."""

import functools
import heapq
import itertools
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence

from .graph import Node, post_order

Test = tuple[int, bool]
"""A condition's node, and the truth value asked of it."""
Guard = frozenset[frozenset[Test]]
"""Holds if all tests of any one of its cases do."""

ALWAYS: Guard = frozenset({frozenset()})
_MOST_CASES = 4


def blocks(
    nodes: Mapping[int, Node], roots: Sequence[int], wide: Container[int], most_cases: int = _MOST_CASES
) -> Iterator[tuple[Guard, list[int]]]:
    """The nodes that the roots need, in runs that are computed only if their guard holds.

    The `wide` nodes have runs of their own.
    """
    operands = {n: node.operands for n, node in nodes.items()}
    order = post_order(roots, operands)

    # A guard can test only what is computed before it. Guards of one case never conflict in that, so they fix an
    # order, with the conditions as early as can be; the finer guards then make do with this order.
    simple, tests = _guards(nodes, roots, order, most_cases=1), functools.cache(tested)
    depths: dict[int, int] = {}
    for n in order:
        depths[n] = 1 + max(map(depths.__getitem__, operands[n])) if operands[n] else 1
    conditions = [operands[n][0] for n in order if nodes[n].operation == "select"]
    conditions.sort(key=lambda n: (len(tests(simple[n])), depths[n]))
    order = post_order([*conditions, *roots], {n: tests(simple[n]) + operands[n] for n in order})
    guards = _guards(nodes, roots, order, most_cases) if most_cases > 1 else simple
    return _grouped(
        order, {n: (guards[n], n in wide) for n in order}, {n: tests(guards[n]) + operands[n] for n in order}
    )


def needed_tests(nodes: Mapping[int, Node], roots: Sequence[int]) -> dict[int, frozenset[Test]]:
    """For each of the nodes, which are in an order that can be computed: the tests that hold whenever it is needed."""
    return {n: next(iter(guard)) for n, guard in _guards(nodes, roots, list(nodes), most_cases=1).items()}


def tested(guard: Guard) -> tuple[int, ...]:
    return tuple(sorted({condition for case in guard for condition, _ in case}))


def _guards(nodes: Mapping[int, Node], roots: Sequence[int], order: Sequence[int], most_cases: int) -> dict[int, Guard]:
    simplified = functools.cache(functools.partial(_simplified, most_cases=most_cases))
    position = {n: i for i, n in enumerate(order)}
    known_from = functools.cache(lambda guard: max(map(position.__getitem__, tested(guard)), default=-1))
    guards = dict.fromkeys(roots, ALWAYS)
    for n in reversed(order):
        guard, (operation, operands, _) = guards[n], nodes[n]
        if most_cases > 1 and known_from(guard) >= position[n]:
            known = (frozenset(test for test in case if position[test[0]] < position[n]) for case in guard)
            guard = guards[n] = simplified(frozenset(known))
        for place, operand in enumerate(operands):
            need = guard
            if operation == "select" and place in (1, 2):
                need = simplified(frozenset(case | {(operands[0], place == 1)} for case in guard))
            if (earlier := guards.setdefault(operand, need)) is not need:
                guards[operand] = simplified(earlier | need)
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
    order: Sequence[int], guards: Mapping[int, tuple[Guard, bool]], needs: Mapping[int, Sequence[int]]
) -> Iterator[tuple[Guard, list[int]]]:
    """Keep to the order, but finish all that is ready under one guard before turning to the next."""
    users: dict[int, list[int]] = {n: [] for n in order}
    waits = [len(needs[n]) for n in order]
    ready: dict[tuple[Guard, bool], list[int]] = defaultdict(list)
    for i, n in enumerate(order):
        for needed in needs[n]:
            users[needed].append(i)
        if not waits[i]:
            ready[guards[n]].append(i)
    while ready:
        guard = min(ready, key=lambda g: ready[g][0])
        run, waiting = [], ready[guard]
        while waiting:
            run.append(order[heapq.heappop(waiting)])
            for i in users[run[-1]]:
                waits[i] -= 1
                if not waits[i]:
                    heapq.heappush(ready[guards[order[i]]], i)
        del ready[guard]
        yield guard[0], run
