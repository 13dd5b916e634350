"""The exact value of an expression tree, with every intermediate size checked first."""

from collections.abc import Callable, Mapping

from flint import arb, fmpq

from extremal import limits
from extremal.errors import InputError, UndecidedError, quoted
from extremal.notation.syntax import Call, Chain, Name, Node, Power
from extremal.numbers import functions
from extremal.numbers.complex import Complex
from extremal.numbers.real import ONE, ZERO, Exact, Real, ball, is_zero, sign

CONSTANTS = frozenset({"pi", "e", "i", "j", "I", "J", "im"})
_MAX_BINARY_EXPONENT = limits.MAX_EXPONENT * 3322 // 1000 + 64
_LARGEST = arb((1, _MAX_BINARY_EXPONENT))
_SMALLEST = arb((1, -_MAX_BINARY_EXPONENT))
_TOO_LARGE = f"a number is past the limit of 10^±{limits.MAX_EXPONENT:,}, or has too many digits"
_REAL_FUNCTIONS = {
    "cbrt": lambda x: functions.root(x, 3),
    "log": functions.log,
    "ln": functions.log,
    "sin": functions.sin,
    "cos": functions.cos,
    "tan": lambda x: functions.sin(x) / functions.cos(x),
    "atan": functions.atan,
}


def evaluate(node: Node, names: Mapping[str, Complex] | None = None) -> Complex:
    """The value of a tree. `names` gives values to names, ahead of pi, e, i and j."""
    names = names or {}
    match node:
        case Name(text):
            return names[text] if text in names else constant(text)
        case Call(function, argument):
            return apply(function, evaluate(argument, names))
        case Power(Name("e"), exponent) if "e" not in names:
            return apply("exp", evaluate(exponent, names))
        case Power(base, exponent):
            return apply("^", evaluate(base, names), evaluate(exponent, names))
        case Chain(first, rest):
            total = evaluate(first, names)
            for operator, operand in rest:
                total = apply(operator, total, evaluate(operand, names))
            return total
    return Complex(within_limits(node))


def apply(operation: str, *operands: Complex) -> Complex:
    """The value of an operator or a function of the grammar, or an InputError."""
    try:
        z = _OPERATORS[operation](*operands) if operands[1:] else _call(operation, *operands)
        return Complex(within_limits(z.real), within_limits(z.imag))
    except ZeroDivisionError:
        raise InputError("division by zero") from None
    except UndecidedError:
        raise InputError("a divisor or a function's argument cannot be told from zero") from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(str(error)) from None


def within_limits(x: Exact) -> Exact:
    if isinstance(x, fmpq):
        if x.height_bits() <= _MAX_BINARY_EXPONENT:
            return x
        if x.height_bits() > limits.MAX_NUMBER_BITS:
            raise InputError(_TOO_LARGE)
    size = ball(x, 64)
    if size.abs_lower() > _LARGEST or (not size.is_zero() and size.abs_upper() < _SMALLEST):
        raise InputError(_TOO_LARGE)
    return x


def constant(name: str) -> Complex:
    if name in ("i", "j", "I", "J", "im"):
        return Complex(ZERO, ONE)
    if name in ("pi", "e"):
        return Complex(functions.pi() if name == "pi" else functions.exp(ONE))
    if name.lower() in ("nan", "inf", "infinity"):
        raise InputError(f"{quoted(name)} is not a finite number")
    raise InputError(f"{quoted(name)} is not a number")


def _call(function: str, z: Complex) -> Complex:
    if function == "exp":
        if not ball(z.real, 256).abs_upper() < _MAX_BINARY_EXPONENT:
            raise InputError(_TOO_LARGE)
        return Complex(functions.cos(z.imag), functions.sin(z.imag)) * functions.exp(z.real)
    if not is_zero(z.imag):
        raise InputError(f"{function} needs a real argument")
    if function != "sqrt":
        return Complex(_REAL_FUNCTIONS[function](z.real))
    if sign(z.real) < 0:
        return Complex(ZERO, functions.sqrt(-z.real))
    return Complex(functions.sqrt(z.real))


def _power(base: Complex, exponent: Complex) -> Complex:
    if not is_zero(exponent.imag):
        raise InputError("an exponent must be real")
    power = functions.simplified(exponent.real)
    if isinstance(power, fmpq) and power.q == 1:
        return _whole_power(base, power)
    if not is_zero(base.imag) or sign(base.real) < 0:
        raise InputError("a fractional power needs a base that is real and not negative")
    if is_zero(base.real):
        return base if sign(power) > 0 else 1 / base
    if isinstance(power, fmpq) and abs(power.p) == 1 and power.q > limits.MAX_ROOT_INDEX:
        raise InputError(
            f"the index of a root is past the limit of {limits.MAX_ROOT_INDEX:,}; "
            "write x^(1/n) as exp(log(x)/n)"
        )
    if isinstance(power, Real) or power.q > limits.MAX_ROOT_INDEX:
        return _call("exp", Complex(power * functions.log(base.real)))
    return _whole_power(Complex(functions.root(base.real, int(power.q))), fmpq(power.p))


def _whole_power(base: Complex, exponent: fmpq) -> Complex:
    parts = (base.real, base.imag)
    size = max(x.height_bits() - 1 if isinstance(x, fmpq) else 1 for x in parts)
    if abs(exponent) * max(size, 1) > limits.MAX_NUMBER_BITS:
        raise InputError(_TOO_LARGE)
    return base ** int(exponent.p)


_OPERATORS: dict[str, Callable[..., Complex]] = {
    "+": Complex.__add__,
    "-": Complex.__sub__,
    "*": Complex.__mul__,
    "/": Complex.__truediv__,
    "^": _power,
}
