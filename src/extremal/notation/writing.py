"""Exact numbers as text that reads back as the same number."""

from flint import fmpq

from extremal.errors import InputError
from extremal.notation.decimals import decimal_text
from extremal.numbers.complex import Complex
from extremal.numbers.expression import post_order
from extremal.numbers.real import Exact, Op, Real, is_zero, sign

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_MAX_LENGTH = 2_000_000
_TEN = fmpq(10)


def exact_text(x: Exact | Complex) -> str:
    if isinstance(x, fmpq):
        return _rational(x)[0]
    if not isinstance(x, Complex):
        return _expression(x)[0]
    if is_zero(x.imag):
        return exact_text(x.real)
    negative = sign(x.imag) < 0
    size = _wrapped(_expression(-x.imag if negative else x.imag), _PRODUCT)
    unit = "j" if size.replace(".", "").isdigit() else "*j"
    return f"{exact_text(x.real)}{'-' if negative else '+'}{size}{unit}"


def _rational(x: fmpq) -> tuple[str, int]:
    # Python writes short integers faster than FLINT, and refuses very long ones.
    top, bottom = (int(x.p), int(x.q)) if x.height_bits() < 64 else (x.p, x.q)
    text, level = (str(top), _ATOM) if bottom == 1 else (f"{top}/{bottom}", _PRODUCT)
    places = bottom.bit_length()
    # Without a factor 5 below, as in most floats, a decimal of many places is the longer text.
    is_short = bottom == 1 and len(text) < 21
    if not is_short and (places < 24 or bottom % 5 == 0) and (scaled := x * _TEN**places).q == 1:
        decimal = decimal_text(scaled.p, -places)
        if len(decimal) <= max(len(text), 12):
            text, level = decimal, _ATOM
    return text, _SUM if text[0] == "-" else level


def _wrapped(part: tuple[str, int], level: int) -> str:
    return part[0] if part[1] >= level else f"({part[0]})"


def _expression(x: Exact) -> tuple[str, int]:
    if isinstance(x, fmpq):
        return _rational(x)
    parts: dict[Real, tuple[str, int]] = {}
    for node in post_order(x, lambda n: n.args):
        args = [parts[a] if isinstance(a, Real) else _rational(a) for a in node.args]
        parts[node] = _node(node, args)
        if len(parts[node][0]) > _MAX_LENGTH:
            raise InputError("an exact number is too long to be written down")
    return parts[x]


def _node(node: Real, args: list[tuple[str, int]]) -> tuple[str, int]:
    match node.op:
        case Op.ADD if args[1][0].startswith("-"):
            return args[0][0] + args[1][0], _SUM
        case Op.ADD:
            return f"{args[0][0]}+{args[1][0]}", _SUM
        case Op.SUB:
            return f"{'' if args[0][0] == '0' else args[0][0]}-{_wrapped(args[1], _PRODUCT)}", _SUM
        case Op.MUL | Op.DIV:
            left, right = _wrapped(args[0], _PRODUCT), _wrapped(args[1], _POWER)
            return left + node.op.value + right, _PRODUCT
        case Op.POWER:
            return f"{_wrapped(args[0], _ATOM)}^{node.index}", _POWER
        case Op.ROOT if node.index == 2:
            return f"sqrt({args[0][0]})", _ATOM
        case Op.ROOT:
            return f"{_wrapped(args[0], _ATOM)}^(1/{node.index})", _POWER
        case Op.PI:
            return "pi", _ATOM
        case Op.ALGEBRAIC | Op.DEFERRED:
            raise InputError("a number that is known only by enclosures has no exact text")
    return f"{node.op.value}({args[0][0]})", _ATOM
