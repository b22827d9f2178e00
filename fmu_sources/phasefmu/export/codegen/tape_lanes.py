"""Lanes in the form that a tape plays the quickest."""

from collections import Counter
from collections.abc import Sequence

from .graph import Node
from .lanes import Lanes

MULTIPLY_ADD = "multiply_add"
"""The operation a b + c, which stands for all sums and products."""


class TapeLanes(Lanes):
    _is_tape = True

    def _finished(self, roots: Sequence[int]) -> list[tuple[int, int]]:
        self._fuse(roots)
        self._read_lanes_in_place()
        return [self._places.get(n, (n, 0)) for n in roots]

    def _read_lanes_in_place(self) -> None:
        """Any instruction can read one lane. Only a test needs a node of its own."""
        for n, (operation, operands, _) in self.nodes.items():
            if n not in self.widths and not self._places.keys().isdisjoint(operands):
                first = operation == "select"
                reads = [*self.reads(n)[:first], *(self._places.get(k, (k, lane)) for k, lane in self.reads(n)[first:])]
                operands, self.offsets[n] = zip(*reads, strict=True)
                self.nodes[n] = Node(operation, operands)

    def _fuse(self, roots: Sequence[int]) -> None:
        """One operation for most of the work spares the processor most of its wrong guesses. No bit changes."""
        nodes, graph = self.nodes, self._graph
        uses = Counter([*roots, *(operand for node in nodes.values() for operand in node.operands)])
        factors, no_term = {"neg": graph.minus_one, "twice": graph.number(2)}, graph.number(-0.0)
        products: set[int] = set()

        def number(value: int, n: int) -> tuple[int, int]:
            return self._read((value,) * self.widths[n]) if n in self.widths else (self._single(value), 0)

        def rewrite(n: int, reads: Sequence[tuple[int, int]]) -> None:
            operands, self.offsets[n] = zip(*reads, strict=True)
            nodes[n] = Node(MULTIPLY_ADD, operands)

        work = [(n, node.operation) for n, node in nodes.items()]
        for n, operation in work:
            if operation in ("mul", "sq", *factors):
                reads = self.reads(n)
                factor = number(factors[operation], n) if operation in factors else reads[-1]
                rewrite(n, [reads[0], factor, number(no_term, n)])
                if uses[n] == 1:
                    products.add(n)
        for n, operation in work:
            if operation == "sub":
                a, b = self.reads(n)
                rewrite(n, [b, number(graph.minus_one, n), a])
            elif operation == "add":
                a, b = sorted(self.reads(n), key=lambda read: read[0] not in products)
                if a[0] in products:
                    rewrite(n, [*((factor, lane + a[1]) for factor, lane in self.reads(a[0])[:2]), b])
                else:
                    rewrite(n, [a, number(graph.one, n), b])
