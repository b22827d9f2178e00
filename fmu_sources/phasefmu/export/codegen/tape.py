"""Nodes as a table of instructions for a small interpreter. Compiled, those of a Jacobian would take minutes."""

import functools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby

import numpy as np

from .branches import blocks, tested
from .expressions import c_expression
from .lanes import OWN_FUNCTIONS, STRIP, Lanes, in_strips
from .slots import Layout, Slots
from .tape_lanes import MULTIPLY_ADD

_ALWAYS_FINITE = frozenset("assign spread fmin fmax fabs sign above lt le eq ne not and or".split())  # noqa: SIM905
_LONGEST_RUN = 2**16 - 1

_Instruction = tuple[str, tuple[int, ...]]
"""C that carries it out, and the slot of its result before those of its operands."""


class Tape:
    """All of a model's instructions, in pieces."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.words: list[tuple[int, ...]] = []
        """A run of instructions has its case and its length before it. One of no length ends a piece."""
        self.cases: dict[str, int] = {}

    def record(self, lanes: Lanes) -> tuple[int, list[int]]:
        """Return where the piece begins, and the slots of the roots."""
        roots = [n for n, _ in lanes.roots]
        runs = list(blocks(lanes.nodes, roots, (), most_cases=1))
        kept = [*roots, *(condition for guard, _ in runs for condition in tested(guard))]
        start, slots = len(self.words), Slots(self._layout, lanes, kept, self._layout.first_free)
        for (tests,), nodes in runs:
            if work := [n for n in nodes if n not in slots.places]:
                skips = [(f"SKIP_UNLESS({lanes.holds(*test)})", slots.places[test[0]]) for test in sorted(tests)]
                words = list(self._in_words(_placed(lanes, slots, work)))
                for i, (text, slot) in enumerate(skips, 1):
                    self.words += self._in_words([(text, (slot, *divmod(len(words) + 2 * (len(skips) - i), 2**16)))])
                self.words += words
        self.words.append((0, 0, 0, 0))
        return start, [slots.places[n] + lane for n, lane in lanes.roots]

    def _in_words(self, instructions: Iterable[_Instruction]) -> Iterator[tuple[int, ...]]:
        for text, group in groupby(instructions, lambda instruction: instruction[0]):
            words = [(*read, 0, 0)[:4] for _, read in group]
            for first in range(0, len(words), _LONGEST_RUN):
                run = words[first : first + _LONGEST_RUN]
                yield self.cases.setdefault(text, len(self.cases)), len(run), 0, 0
                yield from run


def _placed(lanes: Lanes, slots: Slots, nodes: Sequence[int]) -> Iterator[_Instruction]:
    for n in _in_runs(lanes, nodes):
        width, reads = lanes.widths.get(n, 0), lanes.reads(n)
        slot, sources = slots.take(n, in_strips(width) or 1), [slots.places[k] + lane for k, lane in reads]
        if n in lanes.counted:
            yield f"EACH(share_true(a, {lanes.counted[n]}))", (slot, *sources)
        else:
            yield from _instructions(lanes.nodes[n].operation, width, slot, sources)
        slots.release(operand for operand, _ in reads)


def in_pairs(words: Sequence[tuple[int, ...]], slot_bits: int) -> str:
    """As the lines of a C array, with two slots in each number."""
    slots = np.fromiter(chain.from_iterable(words), np.uint64)
    numbers = list(map(str, (slots[::2] + (slots[1::2] << np.uint64(slot_bits))).tolist()))
    return ",\n    ".join(",".join(numbers[i : i + 16]) for i in range(0, len(numbers), 16))


def _instructions(operation: str, width: int, slot: int, reads: Sequence[int]) -> Iterator[_Instruction]:
    if operation == "gather":
        text = _case("assign", 1, 0)
        yield from ((text, (slot + lane, read)) for lane, read in enumerate(reads))
    elif not width:
        yield _case(operation, len(reads), 0), (slot, *reads)
    else:
        size, step = in_strips(width), STRIP if operation in OWN_FUNCTIONS else 2 * STRIP
        for first in range(0, size, step):
            moved = reads if operation == "spread" else [read + first for read in reads]
            yield _case(operation, len(reads), min(step, size - first)), (slot + first, *moved)


@functools.cache
def _case(operation: str, arity: int, width: int) -> str:
    """In the terms of player.h."""
    if width and operation in OWN_FUNCTIONS:
        return f"EACH_STRIP({OWN_FUNCTIONS[operation]}_of_strip(r, a, b, STRIP))"
    operands = [f"{name}[{'lane' if width and operation != 'spread' else 0}]" for name in "abc"[:arity]]
    if operation == MULTIPLY_ADD:
        value = "{} * {} + {}".format(*operands)
    elif operation in ("select", "blend"):
        value = "chosen({}, {}, {})".format(*operands) if width else "*(a[0] != 0 ? b : c)"
    else:
        value = c_expression("assign" if operation == "spread" else operation, operands)
        value = f"finite_or({value}, stand_in)" if operation not in _ALWAYS_FINITE else value
    return f"EACH_LANE({width}, {value})" if width else f"EACH({value})"


def _in_runs(lanes: Lanes, nodes: Sequence[int]) -> Iterator[int]:
    """All that is ready of one kind, then all of the next. That spares the processor most of its wrong guesses."""
    waits, users = dict.fromkeys(nodes, 0), {n: list[int]() for n in nodes}
    ready: dict[tuple[str, int], list[int]] = defaultdict(list)

    def kind(n: int) -> tuple[str, int]:
        operation = lanes.nodes[n].operation
        return "blend" if operation == "select" else operation, in_strips(lanes.widths.get(n, 0))

    for n in nodes:
        for operand in lanes.nodes[n].operands:
            if operand in users:
                users[operand].append(n)
                waits[n] += 1
        if not waits[n]:
            ready[kind(n)].append(n)
    while ready:
        first = next(iter(ready))
        for n in ready[first]:  # which grows meanwhile
            for user in users[n]:
                waits[user] -= 1
                if not waits[user]:
                    ready[kind(user)].append(user)
        yield from ready.pop(first)
