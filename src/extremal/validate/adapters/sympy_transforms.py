"""SymPy's `apart_list` and `inverse_laplace_transform`."""

from collections.abc import Callable
from typing import Any

import sympy

from extremal.notation.reading import read_real
from extremal.notation.writing import exact_text

__version__ = sympy.__version__

_S = sympy.Symbol("s")
_T = sympy.Symbol("t", positive=True)


def _answer(problem: dict[str, Any], number: Callable[[Any], Any], digits: int) -> dict[str, Any]:
    num, den = (sympy.Poly([number(c) for c in problem[key]], _S) for key in ("num", "den"))
    function = num.as_expr() / den.as_expr()
    if problem["task"] == "residue":
        return _fractions(function, digits)
    transform = function / _S if problem["task"] == "step" else function
    x = sympy.inverse_laplace_transform(transform, _S, _T)
    if x.has(sympy.InverseLaplaceTransform):
        raise NotImplementedError("the transform was returned unevaluated")
    times = [sympy.Rational(t) for t in problem["at"]]
    return {"response": [[t, x.subs(_T, t).evalf(digits)] for t in times]}


def _fractions(function: Any, digits: int) -> dict[str, Any]:
    expansion = sympy.apart_list(function, _S)
    if not isinstance(expansion, tuple):  # a number comes back as it is
        return {"r": [], "p": [], "k": [expansion]}
    factor, polynomial, groups = expansion
    terms = []
    for poles, residue, _, power in groups:
        # A pole's terms may be in different groups: take the roots factor by factor.
        for part, _ in poles.factor_list()[1]:
            for pole in part.nroots(n=digits, maxsteps=10 * digits):
                terms.append(((factor * residue(pole)).evalf(digits), pole, power))
    columns = {key: [term[i] for term in terms] for i, key in enumerate(("r", "p", "powers"))}
    return columns | {"k": [factor * c for c in polynomial.all_coeffs()]}


def by_default(problem: dict[str, Any]) -> dict[str, Any]:
    """Numbers as people type them: integers, and floats for the rest."""
    return _answer(problem, lambda c: sympy.Integer(c) if c == int(c) else sympy.Float(c), 15)


def careful(problem: dict[str, Any]) -> dict[str, Any]:
    """Exact numbers, and 50 digits."""
    return _answer(problem, _exact, 50)


def _exact(number: Any) -> Any:
    if not isinstance(number, str):
        return sympy.Rational(number)
    # SymPy evaluates text, so it only ever sees our own printing of a parsed number.
    return sympy.sympify(exact_text(read_real(number)), rational=True)
