"""C statements that compute some nodes of a graph. Those that have lanes are left to loops, which a statement calls.

A compiler's work grows faster than a function's length, so long code comes in parts, each for a function of its own.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from .branches import ALWAYS, Guard, blocks, tested
from .expressions import c_expression
from .graph import Graph
from .lanes import Lanes
from .loops import Loops
from .slots import Layout, Slots

_LONGEST_EXPRESSION = 100
_LONGEST_PART = 800
"""In operations."""


@dataclass(frozen=True)
class Body:
    """Parts that run one after another, and hand values on in the array `w`."""

    parts: list[list[str]]
    handed_on: int
    """The length of that array."""
    conditions: int
    """How many of those values, from the first on, must start at 0."""


_Run = tuple[int, Guard, list[int]]
"""A part's number, and nodes of it that are computed if a guard holds. All of them have lanes, or none."""


def statements(graph: Graph, roots: Sequence[int], given: Mapping[int, str], *, in_parts: bool = True) -> Body:
    """Code that puts the roots into `result`. The nodes in `given` are read from the C text there."""
    return _body(graph, Lanes(graph, roots, given), roots, given, None, in_parts)


def statements_with_lanes(
    graph: Graph, lanes: Lanes, roots: Sequence[int], layout: Layout, loops: list[list[str]]
) -> Body:
    """The same, where `w` has that layout. The functions that it calls are added to `loops`."""
    given = {n: f"w[{slot}]" for n, slot in layout.places.items() if graph.nodes[n].operation != "number"}
    given |= {n: f"constants[{i}]" for i, n in enumerate(layout.constants)}
    return _body(graph, lanes, roots, given, (layout, loops), True)


def _body(
    graph: Graph,
    lanes: Lanes,
    roots: Sequence[int],
    given: Mapping[int, str],
    shared: tuple[Layout, list[list[str]]] | None,
    in_parts: bool,
) -> Body:
    nodes, widths = lanes.nodes, lanes.widths
    text = {n: given.get(n) or graph.nodes[n].text for n in nodes if lanes.is_leaf(n)}
    text = {n: f"({own})" if own[0] == "-" else own for n, own in text.items()}
    known = text.keys() | (shared[0].known(lanes) if shared else ())
    computed = [(guard, [n for n in run if n not in known]) for guard, run in blocks(nodes, roots, widths)]
    runs = list(_cut(computed, widths, _LONGEST_PART if in_parts else len(nodes) + 1))

    read_in: dict[int, list[int]] = defaultdict(list)
    conditions: set[int] = set()
    for i, (_, guard, run) in enumerate(runs):
        conditions.update(tested(guard))
        for n in tested(guard):
            read_in[n].append(i)
        for n in run:
            for operand, _ in lanes.reads(n):
                read_in[operand].append(i)
    places = defaultdict(list)
    for place, n in enumerate(roots):
        places[n].append(place)
    slots, zeroed = _slots(runs, read_in, conditions, widths)
    size, first = max(slots.values(), default=-1) + 1, shared[0].first_free if shared else 0
    slots = {n: first + slot for n, slot in slots.items()}
    if shared:
        wide = Slots(shared[0], lanes, (), first + size)
        loops = Loops(lanes, wide, text, shared[1])

    parts: list[list[str]] = [[] for _ in range(runs[-1][0] + 1 if runs else 1)]
    parts[0] += [f"result[{place}] = {text[n]};" for place, n in enumerate(roots) if n in text]
    for i, (part, guard, run) in enumerate(runs):
        lines, body = parts[part], [loops.call(run)] if run[0] in widths else []
        for n in () if body else run:
            if n in lanes.offsets:
                expression = loops.lane(*lanes.reads(n)[0])
                expression = f"share_true(&{expression}, {lanes.counted[n]})" if n in lanes.counted else expression
                wide.release(nodes[n].operands)
            else:
                expression = c_expression(nodes[n].operation, [text[operand] for operand in nodes[n].operands])
            reads = read_in.get(n, [i])
            if reads == [i] and len(expression) < _LONGEST_EXPRESSION and n not in places:
                text[n] = expression
                continue
            name = f"v{n}".replace("-", "_")
            text[n] = f"w[{slots[n]}]" if n in slots else name
            if n in slots:
                body.append(f"{text[n]} = {expression};")
            elif guard == ALWAYS or reads[-1] == i:
                body.append(f"const double {name} = {expression};")
            else:
                lines.append(f"double {name} = 0;")
                body.append(f"{name} = {expression};")
            body += [f"result[{place}] = {text[n]};" for place in places.get(n, ())]
        if guard != ALWAYS:
            body = [f"if ({_test(guard, text, lanes)}) {{", *(f"    {line}" for line in body), "}"]
        lines += body
    return Body(parts, size, zeroed)


def _cut(runs: Sequence[tuple[Guard, list[int]]], widths: Mapping[int, int], longest: int) -> Iterator[_Run]:
    count = 0
    for guard, run in runs:
        if run and run[0] in widths:
            count += 1
            yield count // longest, guard, run
            continue
        while run:
            part, used = divmod(count, longest)
            piece, run = run[: longest - used], run[longest - used :]
            count += len(piece)
            yield part, guard, piece


def _slots(
    runs: Sequence[_Run], read_in: Mapping[int, list[int]], conditions: set[int], widths: Mapping[int, int]
) -> tuple[dict[int, int], int]:
    """The places in `w` of the nodes that a loop or a later part reads, and how many of those are conditions.

    A guard may test a condition that was skipped, so these come first and keep their places. The others' places are
    used again, which keeps the array in the processor's cache.
    """
    played = {i for i, (_, _, run) in enumerate(runs) if run[0] in widths}
    last_parts = {
        n: runs[reads[-1]][0]
        for i, (part, _, run) in enumerate(runs)
        for n in run
        if i not in played and (reads := read_in.get(n)) and (runs[reads[-1]][0] > part or not played.isdisjoint(reads))
    }
    slots = {n: slot for slot, n in enumerate(sorted(conditions & last_parts.keys()))}
    zeroed = size = len(slots)
    free: list[int] = []
    released: dict[int, list[int]] = defaultdict(list)
    for part, _, run in runs:
        free += released.pop(part - 1, ())
        for n in run:
            if n in last_parts and n not in slots:
                slots[n], size = (free.pop(), size) if free else (size, size + 1)
                released[last_parts[n]].append(slots[n])
    return slots, zeroed


def _test(guard: Guard, text: Mapping[int, str], lanes: Lanes) -> str:
    def holds(n: int, truth: bool) -> str:
        return f"{text[n]} {lanes.holds(n, truth)}"

    cases = [" && ".join(holds(*test) for test in case) for case in sorted(map(sorted, guard))]
    return cases[0] if len(cases) == 1 else " || ".join(f"({case})" for case in cases)
