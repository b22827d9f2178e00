"""The body of a C function that computes some nodes of a graph."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from .branches import ALWAYS, Guard, blocks, tested
from .graph import Graph, Node

_LONGEST_EXPRESSION = 100
_LIBRARY = """sqrt exp log log1p expm1 pow sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh erf
    fabs fmod remainder floor ceil copysign hypot"""
_FORMS = {name: name + "({all})" for name in _LIBRARY.split()} | {
    "assign": "{0}",
    "add": "({0} + {1})",
    "sub": "({0} - {1})",
    "mul": "({0} * {1})",
    "div": "({0} / {1})",
    "neg": "(-{0})",
    "inv": "(1.0 / {0})",
    "twice": "(2.0 * {0})",
    "sq": "square({0})",
    "fmin": "least({0}, {1})",
    "fmax": "most({0}, {1})",
    "sign": "sign({0})",
    "constpow": "pow({0}, {1})",
    "lt": "(double)({0} < {1})",
    "le": "(double)({0} <= {1})",
    "eq": "(double)({0} == {1})",
    "ne": "(double)({0} != {1})",
    "not": "(double)({0} == 0)",
    "and": "(double)({0} != 0 && {1} != 0)",
    "or": "(double)({0} != 0 || {1} != 0)",
    "above": "above({0}, {1})",
    "select": "({0} != 0 ? {1} : {2})",
}


def statements(graph: Graph, roots: Sequence[int], given: Mapping[int, str]) -> list[str]:
    """Lines that put the roots into `result`. The nodes in `given` are read from the C text there."""
    nodes = {n: Node("argument", text=given[n]) if n in given else node for n, node in enumerate(graph.nodes)}
    text = {n: f"({node.text})" if node.text[0] == "-" else node.text for n, node in nodes.items() if node.text}
    runs = [(guard, [n for n in run if n not in text]) for guard, run in blocks(nodes, roots)]
    runs = [(guard, run) for guard, run in runs if run]

    read_in: dict[int, list[int | None]] = defaultdict(list)
    for i, (guard, run) in enumerate(runs):
        for n in tested(guard):
            read_in[n].append(None)
        for n in run:
            for operand in nodes[n].operands:
                read_in[operand].append(i)
    for n in roots:
        read_in[n].append(None)

    lines = []
    for i, (guard, run) in enumerate(runs):
        body = []
        for n in run:
            expression = c_expression(nodes[n].operation, [text[operand] for operand in nodes[n].operands])
            if read_in[n] == [i] and len(expression) < _LONGEST_EXPRESSION:
                text[n] = expression
                continue
            text[n] = f"v{n}"
            if guard == ALWAYS or set(read_in[n]) == {i}:
                body.append(f"const double v{n} = {expression};")
            else:
                lines.append(f"double v{n} = 0;")
                body.append(f"v{n} = {expression};")
        lines += body if guard == ALWAYS else [f"if ({_test(guard, text)}) {{", *(f"    {line}" for line in body), "}"]
    return lines + [f"result[{i}] = {text[n]};" for i, n in enumerate(roots)]


def c_expression(operation: str, operands: Sequence[str]) -> str:
    if operation not in _FORMS:
        raise ValueError(f"the equations use CasADi's operation {operation!r}, which has no counterpart in C")
    return _FORMS[operation].format(*operands, all=", ".join(operands))


def _test(guard: Guard, text: Mapping[int, str]) -> str:
    cases = [
        " && ".join(f"{text[n]} {'!=' if truth else '=='} 0" for n, truth in case)
        for case in sorted(map(sorted, guard))
    ]
    return cases[0] if len(cases) == 1 else " || ".join(f"({case})" for case in cases)
