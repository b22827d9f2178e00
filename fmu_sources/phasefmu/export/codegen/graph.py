"""Expressions as a plain list of operations."""

import math
from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import compress
from typing import NamedTuple

import casadi as ca

from ...modelling.smoothing import Expr

_OPERATIONS = {getattr(ca, name): name[3:].lower() for name in dir(ca) if name.startswith("OP_")}


class NotInC(ValueError):
    """Its argument is the operation."""

    def __str__(self) -> str:
        return f"the equations use CasADi's operation {self.args[0]!r}, which has no counterpart in C"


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
        self._numbers: dict[tuple[str, tuple[int, ...], str], int] = {}
        self.zero, self.one, self.minus_one = map(self.number, (0, 1, -1))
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
            elif operation == "call":
                raise NotInC(operation)
            elif operation == "const":
                held[writes[0]] = self.number(function.instruction_constant(i))
            else:
                held[writes[0]] = self.apply(operation, *map(held.__getitem__, reads))

    def number(self, value: float) -> int:
        return self._add("number", (), c_number(value))

    def argument(self, name: str, index: int) -> int:
        return self._add("argument", (), f"{name}[{index}]")

    def apply(self, operation: str, *operands: int) -> int:
        if operation == "mul":
            return self.product(*operands)
        if operation == "neg" and operands[0] in (self.one, self.minus_one):
            return self.minus_one if operands[0] == self.one else self.one
        if operation == "if_else_zero":
            return self._one_armed(*operands)
        return self._joined_arms(*operands) if operation == "add" else self._add(operation, operands)

    def product(self, a: int, b: int) -> int:
        a, b = (a, b) if a < b else (b, a)
        if a == self.one:
            return b
        return self.apply("neg", b) if a == self.minus_one else self._add("mul", (a, b))

    def sum(self, a: int, b: int) -> int:
        return self._add("add", (a, b) if a < b else (b, a))

    def _add(self, operation: str, operands: tuple[int, ...], text: str = "") -> int:
        fields, count = (operation, operands, text), len(self.nodes)
        n = self._numbers.setdefault(fields, count)
        if n == count:
            self.nodes.append(tuple.__new__(Node, fields))  # a third of the time of Node(*fields)
        return n

    def _one_armed(self, condition: int, value: int) -> int:
        arms = value, self.zero
        while self.nodes[condition].operation == "not":
            condition, arms = self.nodes[condition].operands[0], (arms[1], arms[0])
        return self._add("select", (condition, *arms))

    def _joined_arms(self, left: int, right: int) -> int:
        """CasADi writes if_else as a sum of two one-armed terms. Put them together again."""
        if self.nodes[left].operation == self.nodes[right].operation == "select":
            for first, second in ((left, right), (right, left)):
                a, b = self.nodes[first].operands, self.nodes[second].operands
                if a[0] == b[0] and a[2] == b[1] == self.zero:
                    return self._add("select", (a[0], a[1], b[2]))
        return self.sum(left, right)

    def needed(self, roots: Iterable[int], given: Container[int] = ()) -> list[int]:
        """The roots and all that they need, in the graph's order. A node that is `given` needs nothing."""
        is_needed, nodes = bytearray(len(self.nodes)), self.nodes
        for n in roots:
            is_needed[n] = True
        for n in range(is_needed.rfind(True), -1, -1):
            if is_needed[n] and n not in given:
                for operand in nodes[n].operands:
                    is_needed[operand] = True
        return list(compress(range(len(nodes)), is_needed))

    def fixed(self, arguments: Sequence[str]) -> set[int]:
        """The nodes that depend on these arguments alone."""
        found: set[int] = set()
        for n, (operation, operands, text) in enumerate(self.nodes):
            if text.partition("[")[0] in arguments if operation == "argument" else found.issuperset(operands):
                found.add(n)
        return found

    def constants(self, fixed: Sequence[str], roots: Iterable[int]) -> list[int]:
        """Of the nodes that depend on the `fixed` arguments alone, those that are roots or operands of other nodes."""
        found = self.fixed(fixed)
        return [n for n in self.needed(roots, found) if n in found and self.nodes[n].operation != "number"]


def post_order(roots: Iterable[int], needs: Mapping[int, Iterable[int]]) -> list[int]:
    """All that the roots need, each after its own needs. The graphs are too deep for recursion."""
    seen: set[int] = set()
    order, stack = [], [(0, iter(roots))]
    while stack:
        for n in stack[-1][1]:
            if n not in seen:
                seen.add(n)
                stack.append((n, iter(needs[n])))
                break
        else:
            order.append(stack.pop()[0])
    return order[:-1]


def c_number(value: float) -> str:
    if math.isfinite(value):
        return repr(float(value))
    return "NAN" if math.isnan(value) else "HUGE_VAL" if value > 0 else "-HUGE_VAL"
