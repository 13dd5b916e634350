"""The report of `analyze` for a person."""

from collections.abc import Sequence

from extremal.report.formula import is_sampled
from extremal.report.tables import html_table, roots_text, table, verdict_lines
from extremal.results.base import Extreme
from extremal.results.enclosure import Enclosure
from extremal.results.transient import Analysis, Crossings, StationaryPoint

_STABILITY = {
    "stable": "x is stable: it tends to 0.",
    "marginal": "x is marginal: bounded, but it doesn't tend to 0.",
    "unstable": "x is unstable: it is unbounded.",
}


def _completeness(what: str, count: int, until: Enclosure) -> str:
    other = "other " * (count > 0)
    if until.is_finite:
        return f"There is provably no {other}{what} up to t = {until.text(12)}."
    return f"There is provably no {other}{what}."


def _equation(result: Analysis) -> str:
    if is_sampled(result.problem):
        return f"x(k) = {result.formula()}, at t = k dt"
    return f"x(t) = {result.formula()}"


def _when(extreme: Extreme) -> str:
    if extreme.attained is False:
        return "only approached" if extreme.value.is_finite else "unbounded"
    return str(extreme.time)


def extreme_rows(result: Analysis) -> list[list[str]]:
    named = {"peak |x|": result.peak, "maximum": result.maximum, "minimum": result.minimum}
    return [[name, _when(extreme), str(extreme.value)] for name, extreme in named.items()]


def _crossings(found: Crossings, sampled: bool) -> str:
    level = found.level.text(12)
    if found.points is None or found.complete_until is None:
        return f"There is no list of t with x = {level}; the reason is below."
    rows = [[point.direction.value, str(point.time)] for point in found.points]
    what = f"time at which x comes to or passes {level}" if sampled else f"t with x = {level}"
    closing = _completeness(what, len(rows), found.complete_until)
    return f"{table([f'x = {level}', 't'], rows)}\n{closing}" if rows else closing


def transient_html(result: Analysis) -> str:
    points = result.stationary or ()
    rows = [[f"local {p.kind}", str(p.time), str(p.value)] for p in points] + extreme_rows(result)
    notes = [_equation(result)]
    if result.complete_until is not None:
        notes.append(_completeness("stationary point", len(points), result.complete_until))
    return html_table(["", "t", "value"], rows, notes + verdict_lines(result))


def stationary_text(
    points: Sequence[StationaryPoint], until: Enclosure, name: str, what: str = "stationary point"
) -> str:
    rows = [[p.kind.value, str(p.time), str(p.value)] for p in points]
    closing = _completeness(what, len(rows), until)
    return f"{table(['stationary', 't', name], rows)}\n{closing}" if rows else closing


def transient_text(result: Analysis) -> str:
    opening = [_equation(result)]
    if result.stability is not None:
        opening.append(_STABILITY[result.stability])
    if result.cancelled:
        opening.append(f"Cancelled roots: {roots_text(result.cancelled)}")
    blocks = ["\n".join(opening)]
    if result.stationary is not None and result.complete_until is not None:
        blocks.append(stationary_text(result.stationary, result.complete_until, "x(t)"))
    blocks.append(table(["all t >= 0", "first at t", "value"], extreme_rows(result)))
    blocks += [_crossings(found, is_sampled(result.problem)) for found in result.crossings]
    if result.samples:
        names = ["x", "x'", "x''"] + [f"x^({k})" for k in range(3, len(result.samples[0].values))]
        rows = [
            [name, sample.time.text(12), str(value)]
            for sample in result.samples
            for name, value in zip(names, sample.values, strict=False)
        ]
        blocks.append(table(["", "at t", "value"], rows))
    return "\n\n".join([*blocks, "\n".join(verdict_lines(result))])
