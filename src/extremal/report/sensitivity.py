"""The report of `sensitivity` for a person."""

from itertools import combinations_with_replacement

from extremal.report.formula import value_text
from extremal.report.tables import table, verdict_lines
from extremal.results.enclosure import Enclosure
from extremal.theory.definiteness import Stationarity
from extremal.theory.sensitivity_results import Dependence, Sensitivity

_WORDS = {
    Stationarity.NOT_STATIONARY: "is not stationary",
    Stationarity.MINIMUM: "is stationary, at a minimum",
    Stationarity.MAXIMUM: "is stationary, at a maximum",
    Stationarity.SADDLE: "is stationary, at a saddle",
    Stationarity.DEGENERATE: "is stationary, with a degenerate Hessian",
    Stationarity.UNDECIDED: "is undecided",
}


def cell(x: Enclosure) -> str:
    """The digits; for what is zero to all the decimals asked for, but not provably, "~0"."""
    return "~0" if x and x.is_tight() and x.overlaps(0) else value_text(x)


def _dependence(name: str, found: Dependence) -> list[str]:
    columns = (found.at, found.time.gradient, found.value.gradient)
    rows = [[p, *(cell(c[k]) for c in columns)] for k, p in enumerate(found.parameters)]
    blocks = [
        f"In the {name}, the time {_WORDS[found.time.verdict]}; "
        f"the value {_WORDS[found.value.verdict]}.\n"
        + table(["parameter p", "its value", "d time/dp", "d value/dp"], rows)
    ]
    for title, part in (("time", found.time), ("value", found.value)):
        if part.verdict is not Stationarity.NOT_STATIONARY and any(map(any, part.hessian)):
            pairs = combinations_with_replacement(enumerate(found.parameters), 2)
            rows = [[p, q, cell(part.hessian[i][k])] for (i, p), (k, q) in pairs]
            blocks.append(table(["p", "q", f"d2 {title}/dp dq"], rows))
    return blocks


def sensitivity_blocks(result: Sensitivity | None) -> list[str]:
    if result is None or result.time is None or result.value is None:
        return []
    blocks = [
        f"x' = 0 at the time {value_text(result.time)},\n"
        f"where x has the value {value_text(result.value)}."
    ]
    for name, found in (("roots", result.roots), ("coefficients", result.coefficients)):
        blocks += [] if found is None else _dependence(name, found)
    return blocks


def sensitivity_text(result: Sensitivity) -> str:
    return "\n\n".join([*sensitivity_blocks(result), "\n".join(verdict_lines(result))])
