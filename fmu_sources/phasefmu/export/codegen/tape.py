"""Nodes as a table of instructions for a small interpreter. Compiled, those of a Jacobian would take minutes."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from .graph import Graph, Node, post_order
from .statements import c_expression

MULTIPLY_ADD = "multiply_add"
_ALWAYS_FINITE = frozenset("fmin fmax fabs sign above lt le eq ne not and or".split())  # noqa: SIM905


@dataclass(frozen=True)
class Tape:
    """All values lie in one array of slots: first the `loads`, then the `numbers`, then those that are computed."""

    numbers: list[str]
    runs: list[tuple[str, int]]
    """Instructions of one operation stand together, which spares the processor most of its wrong guesses."""
    instructions: list[tuple[int, int, int, int]]
    """The slot of the result, and those of three operands."""
    slots: dict[int, int]
    """Of the roots."""
    size: int
    expressions: dict[str, str]
    """For each operation, C for the result of the instruction `i` on the slots `w`."""


def tape(graph: Graph, roots: Sequence[int], loads: Mapping[int, int], load_count: int) -> Tape:
    """`loads` are the slots of the nodes that the caller gives."""
    nodes = _fused(graph, roots, loads)
    numbers = [n for n, node in nodes.items() if node.operation == "number"]
    slots = dict(loads) | {n: load_count + i for i, n in enumerate(numbers)}
    size, free = load_count + len(numbers), list[int]()
    computed = {n: node for n, node in nodes.items() if n not in slots}
    uses = Counter([*roots, *(operand for node in computed.values() for operand in node.operands)])
    runs, instructions = [], []
    for operation, run in _runs(computed):
        runs.append((operation, len(run)))
        for n in run:
            a, b, c, *_ = *(slots[operand] for operand in computed[n].operands), 0, 0
            for operand in computed[n].operands:
                uses[operand] -= 1
                if not uses[operand] and operand in computed:
                    free.append(slots[operand])
            slots[n], size = (free.pop(), size) if free else (size, size + 1)
            instructions.append((slots[n], a, b, c))
    arities = {node.operation: len(node.operands) for node in computed.values()}
    expressions = {operation: _expression(operation, arities[operation]) for operation in sorted(arities)}
    return Tape([nodes[n].text for n in numbers], runs, instructions, {n: slots[n] for n in roots}, size, expressions)


def _expression(operation: str, arity: int) -> str:
    a, b, c = "SECOND(i->to_and_a)", "FIRST(i->b_and_c)", "SECOND(i->b_and_c)"
    if operation == MULTIPLY_ADD:
        return f"w[{a}] * w[{b}] + w[{c}]"
    if operation == "select":
        return f"w[w[{a}] != 0 ? {b} : {c}]"
    expression = c_expression(operation, [f"w[{a}]", f"w[{b}]"][:arity])
    return expression if operation in _ALWAYS_FINITE else f"finite_or({expression}, stand_in)"


def _fused(graph: Graph, roots: Sequence[int], loads: Mapping[int, int]) -> dict[int, Node]:
    """The nodes that the roots need, with all sums and products as a b + c."""
    zero, one, minus_one, two = map(graph.number, (0, 1, -1, 2))
    operands = [() if n in loads else node.operands for n, node in enumerate(graph.nodes)]
    order = list(post_order(roots, operands))
    uses = Counter([*roots, *(operand for n in order for operand in operands[n])])
    nodes = {n: graph.nodes[n] for n in (zero, one, minus_one, two)}

    def is_lone_product(n: int) -> bool:
        return uses[n] == 1 and nodes[n].operation == MULTIPLY_ADD and nodes[n].operands[2] == zero

    for n in order:
        operation, a, b = graph.nodes[n].operation, *(*operands[n], zero, zero)[:2]
        if n in loads:
            nodes[n] = Node("argument")
        elif operation == "add":
            a, b = (b, a) if is_lone_product(b) else (a, b)
            factors = nodes.pop(a).operands[:2] if is_lone_product(a) else (a, one)
            nodes[n] = Node(MULTIPLY_ADD, (*factors, b))
        elif operation == "sub":
            nodes[n] = Node(MULTIPLY_ADD, (b, minus_one, a))
        elif (factor := {"mul": b, "sq": a, "twice": two, "neg": minus_one}.get(operation)) is not None:
            nodes[n] = Node(MULTIPLY_ADD, (a, factor, zero))
        else:
            nodes[n] = graph.nodes[n]
    return {n: node for n, node in nodes.items() if not (n in loads and node.operation == "number")}


def _runs(nodes: Mapping[int, Node]) -> Iterator[tuple[str, list[int]]]:
    """All that is ready of one operation, then all of the next. Neighbours in a run seldom wait for each other."""
    waits = {n: {operand for operand in node.operands if operand in nodes} for n, node in nodes.items()}
    users: dict[int, list[int]] = defaultdict(list)
    ready: dict[str, deque[int]] = defaultdict(deque)
    for n, needed in waits.items():
        for operand in needed:
            users[operand].append(n)
        if not needed:
            ready[nodes[n].operation].append(n)
    while ready:
        operation, run = next(iter(ready)), []
        while ready[operation]:
            run.append(ready[operation].popleft())
            for user in users[run[-1]]:
                waits[user].remove(run[-1])
                if not waits[user]:
                    ready[nodes[user].operation].append(user)
        del ready[operation]
        yield operation, run
