"""The report of `frequency` for a person."""

from extremal.report.formula import number_text
from extremal.report.tables import html_table, table, verdict_lines
from extremal.results.enclosure import Enclosure
from extremal.results.frequency import FrequencyResponse

_Table = tuple[list[str], list[list[str]]]


def _number(value: Enclosure | None) -> str:
    return "none" if value is None else number_text(value, value.digits)


def _unit(name: str, value: Enclosure | None) -> str:
    if name == "PeakFrequency" and value is not None and value.is_exact and not value.is_finite:
        return " (never attained)"
    if value is None or not value.is_finite:
        return ""
    if name in ("PeakGain", "GainMargin") and (decibels := _decibels(value)):
        return f" ({decibels})"
    return " degrees" if name == "PhaseMargin" else ""


def _decibels(gain: Enclosure) -> str:
    level = gain.to_arb().log_base(10) * 20
    return f"{round(float(level), 2) + 0.0:.2f} dB" if level.rad() < 0.001 else ""


def _tables(result: FrequencyResponse) -> list[_Table]:
    metrics = [[name, _number(x) + _unit(name, x)] for name, x in result.metrics.items()]
    gains = [[_number(c.frequency), _number(c.phase_margin)] for c in result.gain_crossovers or ()]
    phases = [[_number(c.frequency), _number(c.gain_margin)] for c in result.phase_crossovers or ()]
    tables = [
        (["metric", "value"], metrics),
        (["gain crossover", "phase margin (degrees)"], gains),
        (["phase crossover", "gain margin"], phases),
    ]
    return [(headers, rows) for headers, rows in tables if rows]


def _opening(result: FrequencyResponse) -> list[str]:
    lines = [f"System: {result.stability or 'undecided'}"]
    if result.problem.keys().isdisjoint({"channels", "loop_num"}):
        lines.append(f"Closed loop: {result.closed_loop or 'undecided'}")
    return lines + [f"Warning: {warning}" for warning in result.warnings]


def _closing(result: FrequencyResponse) -> list[str]:
    lists = {"gain": result.gain_crossovers, "phase": result.phase_crossovers}
    if result.listed_until is None:
        lines = [f"There is no {kind} crossover." for kind, found in lists.items() if found == ()]
    else:
        lines = ["There is no gain crossover."] * (result.gain_crossovers == ())
        lines.append(f"Phase crossovers are listed up to {result.listed_until.text(6)}.")
    return lines + verdict_lines(result)


def frequency_text(result: FrequencyResponse) -> str:
    blocks = [_opening(result), *([table(*each)] for each in _tables(result)), _closing(result)]
    return "\n\n".join("\n".join(lines) for lines in blocks)


def frequency_html(result: FrequencyResponse) -> str:
    *first, last = _tables(result)
    notes = _opening(result) + _closing(result)
    return "".join(html_table(*each, ()) for each in first) + html_table(*last, notes)
