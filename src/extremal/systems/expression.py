"""A transfer function from text, as typed in a textbook or in MATLAB."""

import operator
import re

from flint import fmpq

from extremal.errors import InputError, quoted
from extremal.notation.evaluate import evaluate
from extremal.notation.syntax import Call, Chain, Name, Node, Power, names_in, parse
from extremal.numbers.polynomial import Polynomial, S
from extremal.numbers.real import Exact, is_zero
from extremal.systems.transfer import UNSPECIFIED, TransferFunction

_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_LEFT_SIDE = re.compile(r"\s*[^\W\d]\w*\s*(\(\s*[sz]\s*\)\s*)?=")


def read_expression(text: str) -> TransferFunction:
    """A rational function of s. A leading `G(s) =` and a closing `;` are passed over."""
    left = _LEFT_SIDE.match(text[:200])
    tree = parse(text[left.end() if left else 0 :].rstrip().removesuffix(";"))
    names = names_in(tree)
    if unknown := sorted(names - {"s", "z", "pi", "e", "i", "j"}):
        raise InputError(f"{quoted(unknown[0])} is unknown; the variable is s")
    return _rational(tree)


def _real(node: Node) -> Exact:
    value = evaluate(node)
    if not is_zero(value.imag):
        raise InputError("coefficients must be real; give complex roots as zeros and poles")
    return value.real


def _rational(node: Node) -> TransferFunction:
    if not {"s", "z"} & names_in(node):
        return TransferFunction.constant(_real(node))
    match node:
        case Name(variable):
            return TransferFunction(S, Polynomial([1]), dt=UNSPECIFIED if variable == "z" else None)
        case Call("exp", exponent) | Power(Name("e"), exponent):
            rate = _rational(exponent)
            top, bottom = rate.numerator, rate.denominator
            if rate.dt is None and top.degree <= 1 and is_zero(top[0]) and not bottom.degree:
                return TransferFunction.constant(1).delayed(-top[1] / bottom[0])
        case Power(base, exponent) if "s" not in names_in(exponent):
            power = _real(exponent)
            if not isinstance(power, fmpq) or power.q != 1:
                raise InputError("s has a fractional power; fractional orders are not supported")
            return _rational(base) ** int(power.p)
        case Chain(first, rest):
            total = _rational(first)
            for symbol, operand in rest:
                total = _OPERATORS[symbol](total, _rational(operand))
            return total
    raise InputError("the expression is not a rational function of s")
