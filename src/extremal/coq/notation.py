"""Numbers and terms in Coq's notation. Only numbers reach a Coq file, never a user's text."""

from collections.abc import Sequence

from flint import fmpq

from extremal.coq.closed_form import Surd, Term
from extremal.notation.writing import exact_text


def number(x: fmpq) -> str:
    """A fraction that can stand as an operand."""
    return str(x) if x.q == 1 and x >= 0 else f"({str(x).replace('/', ' / ')})"


def decimal(x: fmpq) -> str:
    """A non-negative number as a decimal literal where it has a short one."""
    text = exact_text(x).replace("e+", "e")
    return number(x) if "/" in text else text


def surd(x: Surd) -> str:
    if x.factor == 0:
        return number(x.rational)
    root = f"sqrt {x.radicand}" if x.factor == 1 else f"{number(x.factor)} * sqrt {x.radicand}"
    return f"({root})" if x.rational == 0 else f"({number(x.rational)} + {root})"


def term(x: Term) -> str:
    """In the shape that the lemmas `plain_term`, `power_term` and `wave` expect."""
    weight = surd(x.weight)
    if x.sine is not None and x.frequency is not None:
        angle = f"({surd(x.frequency)} * t)"
        weight = f"({weight} * cos {angle} + {surd(x.sine)} * sin {angle})"
    return f"{weight}{f' * t ^ {x.power}' * (x.power > 0)} * exp ({surd(x.rate)} * t)"


def signal(terms: Sequence[Term]) -> str:
    return "\n  + ".join(map(term, terms)) or "0"


def derivative(order: int, time: str) -> str:
    return f"Derive_n x {order} {time}" if order else f"x {time}"


def equation(ascending: Sequence[fmpq]) -> str:
    parts = [
        f"{number(a)} * " * (a != 1) + derivative(order, "t")
        for order, a in enumerate(ascending)
        if a != 0
    ]
    return " + ".join(reversed(parts)) + " = 0"
