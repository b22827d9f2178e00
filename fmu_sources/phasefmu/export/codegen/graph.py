"""Expressions as a plain list of operations."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import casadi as ca

from ...modelling.smoothing import Expr

_OPERATIONS = {getattr(ca, name): name[3:].lower() for name in dir(ca) if name.startswith("OP_")}


class Node(NamedTuple):
    """An operation on earlier nodes, named as CasADi does, or one of our own.

    'number' and 'argument' are leaves with C text. 'select' has a condition and two arms. 'above' is 1, 1/2 or 0 as
    its first operand is above, at or below its second.
    """

    operation: str
    operands: tuple[int, ...] = ()
    text: str = ""


class Graph:
    """`nodes` in an order in which they can be computed, and for each result the numbers of its nodes."""

    def __init__(self, arguments: Mapping[str, Expr], results: Mapping[str, Expr]) -> None:
        self.nodes: list[Node] = []
        self.results = {name: [0] * result.numel() for name, result in results.items()}
        self._numbers: dict[Node, int] = {}
        self._zero, self._one, self._minus_one = map(self.number, (0, 1, -1))
        function = ca.Function("graph", list(arguments.values()), [ca.densify(r) for r in results.values()])
        argument_names, result_nodes = list(arguments), list(self.results.values())
        held: dict[int, int] = {}
        for i in range(function.n_instructions()):
            operation = _OPERATIONS[function.instruction_id(i)]
            reads, writes = function.instruction_input(i), function.instruction_output(i)
            if operation == "output":
                result_nodes[writes[0]][writes[1]] = held[reads[0]]
            elif operation == "input":
                held[writes[0]] = self.argument(argument_names[reads[0]], reads[1])
            elif operation == "const":
                held[writes[0]] = self.number(function.instruction_constant(i))
            else:
                held[writes[0]] = self.apply(operation, *(held[r] for r in reads))

    def number(self, value: float) -> int:
        return self._add(Node("number", text=c_number(value)))

    def argument(self, name: str, index: int) -> int:
        return self._add(Node("argument", text=f"{name}[{index}]"))

    def apply(self, operation: str, *operands: int) -> int:
        if operation == "mul":
            for factor, other in (operands, operands[::-1]):
                if factor == self._one:
                    return other
                if factor == self._minus_one:
                    return self.apply("neg", other)
        if operation == "neg" and operands[0] in (self._one, self._minus_one):
            return self._minus_one if operands[0] == self._one else self._one
        return self._add(self._with_selects(operation, operands))

    def _add(self, node: Node) -> int:
        if node not in self._numbers:
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
        return self._numbers[node]

    def _with_selects(self, operation: str, operands: tuple[int, ...]) -> Node:
        """CasADi writes if_else as a sum of two one-armed terms. Put them together again."""
        if operation == "if_else_zero":
            condition, arms = operands[0], (operands[1], self._zero)
            while self.nodes[condition].operation == "not":
                condition, arms = self.nodes[condition].operands[0], (arms[1], arms[0])
            return Node("select", (condition, *arms))
        if operation == "add" and all(self.nodes[n].operation == "select" for n in operands):
            for first, second in (operands, operands[::-1]):
                a, b = self.nodes[first].operands, self.nodes[second].operands
                if a[0] == b[0] and a[2] == b[1] == self._zero:
                    return Node("select", (a[0], a[1], b[2]))
        return Node(operation, operands)

    def constants(self, fixed: Sequence[str], roots: Iterable[int]) -> list[int]:
        """The nodes that depend on the `fixed` arguments alone, and that are roots or operands of other nodes."""
        is_fixed: list[bool] = []
        for node in self.nodes:
            varies = node.operation == "argument" and node.text.partition("[")[0] not in fixed
            is_fixed.append(not varies and all(is_fixed[n] for n in node.operands))
        operands = {n: () if is_fixed[n] else node.operands for n, node in enumerate(self.nodes)}
        return [n for n in post_order(roots, operands) if is_fixed[n] and self.nodes[n].operation != "number"]


def post_order(roots: Iterable[int], needs: Mapping[int, Iterable[int]] | Sequence[Iterable[int]]) -> Iterator[int]:
    """All that the roots need, each after its own needs. The graphs are too deep for recursion."""
    seen: set[int] = set()
    stack: list[tuple[int | None, Iterator[int]]] = [(None, iter(roots))]
    while stack:
        node, remaining = stack[-1]
        following = next((n for n in remaining if n not in seen), None)
        if following is not None:
            seen.add(following)
            stack.append((following, iter(needs[following])))
        else:
            stack.pop()
            if node is not None:
                yield node


def c_number(value: float) -> str:
    if math.isfinite(value):
        return repr(float(value))
    return "NAN" if math.isnan(value) else "HUGE_VAL" if value > 0 else "-HUGE_VAL"
