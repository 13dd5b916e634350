"""The reports of `step` and `residue` for a person."""

from collections.abc import Mapping

from extremal.report.formula import is_sampled, value_text
from extremal.report.tables import html_table, roots_text, table, verdict_lines
from extremal.report.transient import stationary_text
from extremal.results.base import Result
from extremal.results.enclosure import Enclosure
from extremal.results.residue import PartialFractions
from extremal.results.step import StepInfo, StepResponse

_ANSWERS = {True: "yes", False: "no", None: "undecided"}


def _metric_rows(metrics: Mapping[str, Enclosure | None]) -> list[list[str]]:
    rows = []
    for name, value in metrics.items():
        text = "none" if value is None else value_text(value)
        if value is not None and name.endswith("shoot"):
            text += " %"
        if name == "PeakTime" and text == "inf":
            text = "inf (never attained)"
        rows.append([name, text])
    return rows


def step_text(result: StepResponse) -> str:
    opening = []
    if result.poles is not None:
        opening.append(f"Poles ({result.stability}): {roots_text(result.poles) or 'none'}")
    elif result.stability is not None:
        opening.append(f"The loop, with its dead time, is {result.stability}.")
    if result.cancelled:
        opening.append(f"Cancelled poles: {roots_text(result.cancelled)}")
    opening += [f"Warning: {warning}" for warning in result.warnings]
    rows = _metric_rows({**result.metrics, **result.integrals})
    if result.metrics["Overshoot"] is not None:
        rows.append(["Ever overshoots", _ANSWERS[result.overshoots]])
    if result.metrics["SteadyStateValue"] is not None:
        rows.append(["Monotone", _ANSWERS[result.monotone]])
    blocks = ["\n".join(opening), table(["metric", "value"], rows)]
    if result.stationary is not None and result.complete_until is not None:
        what = "stationary point after y has begun to vary,"
        blocks.append(stationary_text(result.stationary, result.complete_until, "y(t)", what))
    blocks.append("\n".join(verdict_lines(result)))
    return "\n\n".join(filter(None, blocks))


def step_html(result: StepResponse) -> str:
    rows = _metric_rows({**result.metrics, **result.integrals})
    return html_table(["metric", "value"], rows, [*result.warnings, *verdict_lines(result)])


def metrics_html(info: StepInfo) -> str:
    result = Result(problem=info.problem, status=info.status, reasons=info.reasons)
    return html_table(["metric", "value"], _metric_rows(info), verdict_lines(result))


def _residue_parts(result: PartialFractions) -> tuple[list[str], list[list[str]], list[str]]:
    rows = [
        [str(r), str(p), str(m)] for r, p, m in zip(result.r, result.p, result.powers, strict=True)
    ]
    direct = ", ".join(str(c) for c in result.k)
    variable = "z" if is_sampled(result.problem) else "s"
    notes = [f"The sum of r / ({variable} - p)^power, plus the polynomial k = [{direct}]."]
    return ["r", "p", "power"], rows, notes + verdict_lines(result)


def residue_text(result: PartialFractions) -> str:
    headers, rows, notes = _residue_parts(result)
    return "\n".join([table(headers, rows), "", *notes])


def residue_html(result: PartialFractions) -> str:
    return html_table(*_residue_parts(result))
