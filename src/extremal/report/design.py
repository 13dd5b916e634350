"""The reports of `design` for a person."""

import shlex
from collections.abc import Sequence

from extremal.report.decomposition import points_table
from extremal.report.formula import listed, value_text
from extremal.report.sensitivity import cell, sensitivity_blocks
from extremal.report.tables import table, verdict_lines
from extremal.theory.design_results import CompensatorDesign, Design
from extremal.theory.extrema import Extremum
from extremal.theory.published_designs import PUBLISHED
from extremal.theory.stationary_patterns import RootPattern

_METRICS = ("Overshoot", "PeakTime", "RiseTime", "SettlingTime")


def _heading(result: Design) -> str:
    problem = result.problem
    if "roots" in problem:
        return "Initial values for the given roots."
    if not problem["stationary"]:
        return f"GZ2014's design for the pattern {problem['pattern']}."
    head = f"A truly stationary design for the pattern {problem['pattern']}."
    if result.unique_within is None:
        return head
    return f"{head} The roots are proved unique within {result.unique_within.text(3)}."


def _response(result: Design) -> str:
    analysis = result.analysis
    words = ["extremal", "analyze"]
    for key in ("roots", "initial"):
        words += [f"--{key}", ",".join(analysis.problem[key])]
    words += ["--until", analysis.problem["until"]]
    points = [Extremum(p.time, p.value, p.kind) for p in analysis.stationary or ()]
    return "\n".join(
        [
            "The response of this design, once it is rounded to decimals:",
            f"  {shlex.join(words)}",
            points_table(points) if points else "x' has no zero up to that time.",
            f"The peak of |x| is {value_text(analysis.peak.value)}, "
            f"at t = {value_text(analysis.peak.time)}.",
        ]
    )


def design_text(result: Design) -> str:
    rows = [[f"s{k}", value_text(z)] for k, z in enumerate(result.roots, 1)]
    rows += [[f"a{k}", value_text(a)] for k, a in enumerate(result.den) if k]
    rows += [[f"c{k}", value_text(c)] for k, c in enumerate(result.initial, 1)]
    named = {"tau": result.tau, "x'(tau)": result.slope_at_tau, "D_n(tau)": result.D_at_tau}
    rows += [[name, cell(value)] for name, value in named.items()]
    blocks = [f"{_heading(result)}\n{table([], rows)}"]
    if not result.slope_at_tau.overlaps(0):
        blocks.append("x has no extremum at that tau. The first one is described instead.")
    blocks += [*sensitivity_blocks(result.sensitivity), _response(result)]
    return "\n\n".join([*blocks, "\n".join(verdict_lines(result))])


def compensator_text(result: CompensatorDesign) -> str:
    rows = [[name, value_text(getattr(result, name))] for name in ("K", "T2", "b1", "b2")]
    rows.append(["domain", str(result.domain)])
    metrics = [
        [name, str(result.step.metrics[name] or 0) + " %" * (name == "Overshoot")]
        for name in _METRICS
        if result.step.metrics[name] is not None
    ]
    blocks = [
        f"The voltage compensator of GZ2016a section 6.\n{table([], rows)}",
        f"The error is E = num/den with\n  num:{listed(result.num)}\n  den:{listed(result.den)}\n"
        f"Its initial values are not in the ratios asked for:{listed(result.initial)}",
    ]
    if metrics:
        blocks.append(table(["the loop's step response", "value"], metrics))
    return "\n\n".join([*blocks, "\n".join(verdict_lines(result))])


def patterns_text(patterns: Sequence[RootPattern]) -> str:
    rows = [
        [
            p.pattern,
            str(p.order),
            "yes" * (p.pattern in PUBLISHED),
            p.existence,
            str(p.branches or ""),
            p.note,
        ]
        for p in patterns
    ]
    listing = table(["pattern", "order", "published", "stationary", "branches", "note"], rows)
    return f"{listing}\nr is a real root and p a conjugate pair, each with its multiplicity."
