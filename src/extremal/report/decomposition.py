"""The report of `decompose` for a person."""

from collections.abc import Sequence

from extremal.report.formula import listed, value_text
from extremal.report.tables import table, verdict_lines
from extremal.results.enclosure import Enclosure
from extremal.theory.decomposition import Decomposition, Subsystem
from extremal.theory.extrema import Extremum


def points_table(points: Sequence[Extremum[Enclosure]]) -> str:
    rows = [[point.kind.value, value_text(point.time), value_text(point.value)] for point in points]
    return table(["stationary", "t", "x(t)"], rows)


def _subsystem(result: Decomposition, found: Subsystem) -> str:
    roots = " and ".join(f"s{k + 1} = {value_text(result.roots[k])}" for k in found.pair)
    mark = " (those given)" if found.given else ""
    lines = [f"{roots} ({found.case})", f"initial values{mark}:{listed(found.initial)}"]
    if found.case == "not real":
        return "\n".join(lines)
    if found.coefficients is not None:
        lines.append(f"amplitudes:{listed(found.coefficients)}")
    lines.append(points_table(found.extrema) if found.extrema else f"No extremum: {found.reason}.")
    return "\n".join(lines)


def decomposition_text(result: Decomposition) -> str:
    count = len(result.subsystems)
    head = f"{count} two-term subsystem{'s' * (count != 1)}, each with the given c1 and c2."
    if any(found.case == "not real" for found in result.subsystems):
        head += "\nOnly two real roots or a conjugate pair make a real one, with extrema."
    blocks = [head, *(_subsystem(result, found) for found in result.subsystems)]
    return "\n\n".join([*blocks, "\n".join(verdict_lines(result))])
