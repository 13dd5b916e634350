"""A transient as a formula that a person can read."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from extremal.results.complex_enclosure import ComplexEnclosure
from extremal.results.enclosure import Enclosure
from extremal.results.modes import Mode, OscillatingTerm, RealTerm
from extremal.results.transient import Analysis

_SHORT_LINE = 66


def number_text(x: Enclosure, digits: int) -> str:
    """A simple fraction as it is; anything else rounded."""
    if x.is_exact and x.is_finite and x.text(digits) != x.to_json()["lo"]:
        try:
            fraction = x.to_fraction()
        except OverflowError:
            return x.text(digits)
        if max(abs(fraction.numerator), fraction.denominator) < 10**6:
            return str(fraction)
    return x.text(digits)


def value_text(x: Enclosure | ComplexEnclosure) -> str:
    """All of its digits, after the fraction if it is a simple one: `1/3 = 0.333`."""
    if isinstance(x, Enclosure):
        short = number_text(x, x.digits)
    elif x.im == 0:
        return value_text(x.re)
    else:
        short = _complex_text(x, max(x.re.digits, x.im.digits))
    return f"{short} = {x}" if "/" in short else str(x)


def listed(values: Iterable[Enclosure | ComplexEnclosure]) -> str:
    """To follow a colon: on the same line if that is short, and otherwise one on each line."""
    texts = [value_text(value) for value in values] or ["none"]
    line = f" {', '.join(texts)}"
    return line if len(line) <= _SHORT_LINE else "".join(f"\n    {text}" for text in texts)


def _times(factor: str, rest: str) -> str:
    if not rest or factor in ("1", "-1"):
        return factor.removesuffix("1") + rest if rest else factor
    if "/" in factor:
        return f"{'-' * factor.startswith('-')}({factor.lstrip('-')}) {rest}"
    return f"{factor} {rest}"


def _sum(parts: Sequence[str]) -> str:
    rest = (f" - {part[1:]}" if part.startswith("-") else f" + {part}" for part in parts[1:])
    return parts[0] + "".join(rest)


def _term(term: RealTerm | OscillatingTerm, digits: int) -> str:
    if isinstance(term, RealTerm):
        decay, series = term.s, [(term.A, "")]
    else:
        angle = _times(number_text(term.omega, digits), "t")
        decay, series = term.alpha, [(term.B, f"cos({angle})"), (term.C, f"sin({angle})")]
    growth = "" if decay == 0 else f"exp({_times(number_text(decay, digits), 't')})"
    pieces = [
        (number_text(weight, digits), ["", "t"][k] if k < 2 else f"t^{k}", wave)
        for weights, wave in series
        for k, weight in enumerate(weights)
        if weight != 0
    ]
    outside = growth if len(pieces) == 1 else ""
    parts = [_times(size, " ".join(filter(None, [*rest, outside]))) for size, *rest in pieces]
    return f"({_sum(parts)}) {growth}" if growth and not outside else _sum(parts)


def is_sampled(problem: Mapping[str, Any]) -> bool:
    """Whether a result's problem is in z. A model has no exact coefficients only once sampled."""
    return bool(problem.keys() & {"dt", "zoh"}) or "c2d(" in problem.get("system", "")


def transient_formula(result: Analysis, digits: int) -> str:
    if not result.modes or not is_sampled(result.problem):
        return formula(result.real_form, digits)
    return _sum([part for mode in result.modes for part in _sampled_terms(mode, digits)])


def _complex_text(z: ComplexEnclosure, digits: int) -> str:
    real, imaginary = (number_text(part, digits) for part in (z.re, z.im))
    return _sum([real, _times(imaginary, "j").replace(" j", "j")])


def _sampled_terms(mode: Mode, digits: int) -> Iterator[str]:
    """The terms in k^j p^k. Of a conjugate pair, the upper pole stands for both."""
    root = mode.root
    for j, weight in enumerate(mode.coefficients):
        power = ["", "k "][j] if j < 2 else f"k^{j} "
        if weight.re == 0 and weight.im == 0:
            continue
        if root.im != 0:
            if not root.im.text(1).startswith("-"):
                size = f"({_complex_text(weight, digits)})"
                size = number_text(weight.re, digits) if weight.im == 0 else size
                yield f"2 Re({size} {power}({_complex_text(root, digits)})^k)"
        elif root.re == 0:
            yield _times(number_text(weight.re, digits), f"delta(k - {j})" if j else "delta(k)")
        else:
            growth = "" if root.re == 1 else f"({number_text(root.re, digits)})^k"
            yield _times(number_text(weight.re, digits), f"{power}{growth}".strip())


def formula(terms: Sequence[RealTerm | OscillatingTerm] | None, digits: int) -> str:
    if not terms:
        return "undecided" if terms is None else "0"
    return _sum([_term(term, digits) for term in terms])
