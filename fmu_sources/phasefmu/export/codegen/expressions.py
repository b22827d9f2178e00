"""Each operation in C."""

from collections.abc import Sequence

from .graph import NotInC

_OF_ONE = "sqrt exp log log1p expm1 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh erf fabs floor ceil"
_OF_TWO = "pow atan2 fmod remainder copysign hypot"
_FORMS = {
    **{name: name + "({0})" for name in _OF_ONE.split()},
    **{name: name + "({0}, {1})" for name in _OF_TWO.split()},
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
    "blend": "chosen({0}, {1}, {2})",
    "select": "({0} != 0 ? {1} : {2})",
}


def c_expression(operation: str, operands: Sequence[str]) -> str:
    if operation not in _FORMS:
        raise NotInC(operation)
    return _FORMS[operation].format(*operands)
