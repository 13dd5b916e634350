"""Makes a formula over exact scalars public: it reads users' numbers and returns users' numbers."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import wraps
from typing import (
    Annotated,
    Any,
    ParamSpec,
    Protocol,
    TypeAlias,
    TypeVar,
    cast,
    get_args,
    get_origin,
    get_type_hints,
)

from flint import acb, arb, fmpq

from extremal.errors import InputError, UndecidedError, blaming, quoted
from extremal.notation.reading import (
    Floats,
    entries,
    read_complex,
    read_digits,
    read_floats_option,
    read_roots,
)
from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.numbers.functions import simplified
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, Real, deferred
from extremal.results.complex_enclosure import ComplexEnclosure
from extremal.results.enclosing import SPARE_BITS, enclose
from extremal.results.enclosure import Enclosure
from extremal.results.serializer import to_json
from extremal.theory.scalars import is_proved_zero, is_symbolic, nonzero, real_if_proved

MAX_ORDER = 24
_P = ParamSpec("_P")
_R_co = TypeVar("_R_co", covariant=True)
# The numbers in a formula's named tuple: scalars inside it, and users' numbers once returned.
Num = TypeVar("Num")


@dataclass(frozen=True, slots=True)
class _Kind:
    given_as: str  # the type that users see
    depth: int
    real: bool
    has_unknowns: bool = False


# A parameter with one of these annotations is read as numbers. Others are passed as they are.
# The body of a formula takes any scalar (see `scalars`), so within it the type is Any.
Scalar: TypeAlias = Annotated[Any, _Kind("Number", depth=0, real=False)]
Scalars: TypeAlias = Annotated[Sequence[Any], _Kind("Numbers", depth=1, real=False)]
RealScalar: TypeAlias = Annotated[Any, _Kind("Number", depth=0, real=True)]
RealScalars: TypeAlias = Annotated[Sequence[Any], _Kind("Numbers", depth=1, real=True)]
PartlyKnown: TypeAlias = Annotated[
    Sequence[Any], _Kind("str | Iterable[Number | None]", depth=1, real=False, has_unknowns=True)
]
RealMatrix: TypeAlias = Annotated[
    Sequence[Sequence[Any]], _Kind("Iterable[Numbers]", depth=2, real=True)
]


class PublicFormula(Protocol[_P, _R_co]):
    """`exact` is the formula on scalars. The types that users see are in `__init__.pyi`."""

    @property
    def exact(self) -> Callable[_P, _R_co]: ...


class _Fraction(Fraction):
    """A Fraction that takes a format such as ".20f", as Python's own does only from 3.12 on."""

    __slots__ = ()

    def __format__(self, specification: str) -> str:
        exact = fmpq(self.numerator, self.denominator)
        precision = re.search(r"\.(\d+)", specification)
        digits = len(str(exact.floor())) + (int(precision[1]) if precision else 0) + 20
        return (
            format(Enclosure(exact, exact, digits), specification) if specification else str(self)
        )

    def __repr__(self) -> str:
        return repr(Fraction(self))

    def __reduce__(self) -> tuple[type[Fraction], tuple[int, int]]:
        return Fraction, (self.numerator, self.denominator)


class _Call:
    """The conversions of one call, which remember what kinds of numbers came in."""

    def __init__(self, digits: int, floats: Floats) -> None:
        self.digits, self.floats = digits, floats
        self.has_balls = self.has_symbols = False

    def read(self, value: object, kind: _Kind) -> Any:
        if not kind.depth:
            return (
                None if kind.has_unknowns and is_unknown(value) else self._number(value, kind.real)
            )
        listed = entries(value)
        if len(listed) > MAX_ORDER + 1:
            raise InputError(f"the order is past the formulas' limit of {MAX_ORDER}")
        return [self.read(entry, replace(kind, depth=kind.depth - 1)) for entry in listed]

    def with_pairs(self, roots: object) -> object:
        """A list of roots, with two entries for each one like `-3±i`."""
        if isinstance(roots, str):
            return read_roots(roots)
        listed = entries(roots)
        if all(isinstance(x, str | complex | float | int) for x in listed):
            return read_roots(listed, self.floats)
        return [z for x in listed for z in (read_roots([x]) if isinstance(x, str) else [x])]

    def _number(self, value: object, real: bool) -> Any:
        if is_symbolic(value):
            self.has_symbols = True
            return value
        if isinstance(value, ComplexEnclosure):
            number = Complex(self._ball(value.re), self._ball(value.im))
        elif isinstance(value, acb):
            number = Complex(self._ball(value.real), self._ball(value.imag))
        elif isinstance(value, Enclosure | arb):
            return self._ball(value)
        else:
            number = value if isinstance(value, Complex) else read_complex(value, self.floats)
        if is_proved_zero(number.imag):
            return number.real
        if real:
            shown = exact_text(value) if isinstance(value, Complex) else value
            raise InputError(f"{quoted(shown)} is not real")
        return number

    def _ball(self, value: Enclosure | arb) -> Exact:
        if isinstance(value, Enclosure) and value.is_exact and value.is_finite:
            return read_complex(value.to_fraction()).real
        wide = value.to_arb() if isinstance(value, Enclosure) else value
        if wide.is_exact() or not wide.is_finite():
            return read_complex(wide).real
        self.has_balls = True
        return deferred(lambda _: wide)

    def write(self, value: Any) -> Any:
        if self.has_symbols or not isinstance(value, fmpq | Real | Complex):
            return value
        value = real_if_proved(value)
        if isinstance(value, Complex):
            return ComplexEnclosure(self._enclose(value.real), self._enclose(value.imag))
        enclosure = self._enclose(value)
        return _Fraction(enclosure.to_fraction()) if enclosure.is_exact else enclosure

    def _enclose(self, x: Exact) -> Enclosure:
        if self.has_balls:
            return enclose(x, self.digits, 512)
        enclosure = enclose(simplified(x), self.digits, 8 * SPARE_BITS)
        if not enclosure.is_tight():
            raise UndecidedError(f"{self.digits} digits were not reached")
        return enclosure


def formula(function: Callable[_P, _R_co]) -> PublicFormula[_P, _R_co]:
    """Add the keywords `digits` and `floats`, and convert the numbers going in and coming out."""
    signature = inspect.signature(function)
    hints = get_type_hints(function, include_extras=True)
    kinds = {name: hint.__metadata__[0] for name, hint in hints.items() if _is_numeric(hint)}

    @wraps(function)
    def public(*args: Any, digits: int = 30, floats: Floats = "binary", **kwargs: Any) -> Any:
        call = _Call(read_digits(digits), read_floats_option(floats))
        bound = signature.bind(*args, **kwargs)
        bound.apply_defaults()
        with working_precision(BASE_BITS):
            for name, value in bound.arguments.items():
                if name in kinds and not (value is None is signature.parameters[name].default):
                    with blaming(name):
                        listed = call.with_pairs(value) if name == "roots" else value
                        bound.arguments[name] = call.read(listed, kinds[name])
            return mapped(function(*bound.args, **bound.kwargs), call.write)

    public.__dict__.update(exact=function, __signature__=_public_signature(signature, hints))
    return cast("PublicFormula[_P, _R_co]", public)


def _public_signature(signature: inspect.Signature, hints: dict[str, Any]) -> inspect.Signature:
    parameters = []
    for name, parameter in signature.parameters.items():
        hint = hints[name]
        text = (
            hint.__metadata__[0].given_as if _is_numeric(hint) else inspect.formatannotation(hint)
        )
        text += " | None" if parameter.default is None else ""
        parameters.append(parameter.replace(annotation=text))
    parameters += [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=text)
        for name, text, default in (("digits", "int", 30), ("floats", "Floats", "binary"))
    ]
    return inspect.Signature(parameters, return_annotation=_returned_type(hints["return"]))


def _returned_type(hint: Any) -> str:
    """The type of what `mapped` and `_Call.write` make of a value."""
    if _is_numeric(hint):
        return "Fraction | Enclosure" + ("" if hint.__metadata__[0].real else " | ComplexEnclosure")
    if get_origin(hint) is None:
        return str(hint.__name__)
    part = _returned_type(*get_args(hint))
    return f"tuple[{part}, ...]" if get_origin(hint) is list else f"{hint.__name__}[{part}]"


def is_unknown(value: object) -> bool:
    return value is None or (isinstance(value, str) and value.strip() == "?")


def mapped(value: Any, convert: Callable[[Any], Any]) -> Any:
    """Lists and tuples, however nested, as tuples of the converted items."""
    if not isinstance(value, list | tuple):
        return convert(value)
    items = [mapped(item, convert) for item in value]
    return type(value)(*items) if hasattr(value, "_fields") else tuple(items)


def _is_numeric(hint: Any) -> bool:
    return isinstance(getattr(hint, "__metadata__", [None])[0], _Kind)


def as_json(value: object, digits: int = 30) -> Any:
    """What a formula returned, for `json.dumps`, with every number as an enclosure.

    >>> as_json((Fraction(1, 4), None))
    [{'lo': '0.25', 'hi': '0.25'}, None]
    """

    def fraction_to_json(number: Any) -> Any:
        if not isinstance(number, Fraction):
            return number
        exact = fmpq(number.numerator, number.denominator)
        return Enclosure(exact, exact, read_digits(digits)).to_json()

    return to_json(value, fraction_to_json)


def monic(den: Sequence[Any]) -> list[Any]:
    """[1, a1, ..., an]."""
    if len(den) < 2:
        raise InputError("the order must be 1 or more", "den")
    leading = nonzero(den[0], "the leading coefficient is zero", "den")
    return [fmpq(1), *(coefficient / leading for coefficient in den[1:])]


def counted(values: Sequence[Any], count: int, argument: str) -> Sequence[Any]:
    """`values`, if there are `count` of them."""
    if count < 1:
        raise InputError("the order must be 1 or more", argument)
    if len(values) != count:
        raise InputError(f"{count} needed, not {len(values)}", argument)
    return values
