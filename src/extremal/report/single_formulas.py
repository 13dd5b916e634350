"""The reports of `vandermonde`, `amplitudes` and `resultant` for a person."""

from collections.abc import Sequence

from extremal.report.formula import listed, value_text
from extremal.report.tables import table, verdict_lines
from extremal.results.base import Result
from extremal.results.complex_enclosure import ComplexEnclosure
from extremal.results.enclosure import Enclosure
from extremal.theory.formula_results import Amplitudes, Resultant, Vandermonde

_WIDTH = 100


def _report(result: Result, *blocks: str) -> str:
    return "\n\n".join([*blocks, "\n".join(verdict_lines(result))])


def _matrix(
    rows: Sequence[Sequence[Enclosure | ComplexEnclosure]],
    row_names: Sequence[str],
    column_names: Sequence[str],
) -> str:
    """As a grid if that fits on a screen, and otherwise with one entry on each line."""
    named = [(name, [*map(value_text, row)]) for name, row in zip(row_names, rows, strict=True)]
    grid = table(["", *column_names], [[name, *row] for name, row in named])
    if max(map(len, grid.splitlines())) <= _WIDTH:
        return grid
    entries = [[name, *pair] for name, row in named for pair in zip(column_names, row, strict=True)]
    return table(["row", "column", "entry"], entries)


def vandermonde_text(result: Vandermonde) -> str:
    roots = result.problem["roots"]
    names = [f"s{k} = {root}" for k, root in enumerate(roots, 1)]
    return _report(
        result,
        "The inverse of the Vandermonde matrix. The row of s_k, times the initial values\n"
        "c1 = x(0), c2 = x'(0), ..., is the amplitude A_k of e^(s_k t).",
        _matrix(result.inverse, names, [f"c{i}" for i in range(1, len(roots) + 1)]),
        f"The determinant of the Vandermonde matrix is {value_text(result.determinant)}.",
    )


def amplitudes_text(result: Amplitudes) -> str:
    pairs = enumerate(zip(result.roots, result.A, strict=True), 1)
    rows = [[str(k), value_text(root), value_text(amplitude)] for k, (root, amplitude) in pairs]
    head = "x(t) is the sum of the modes A_k e^(s_k t)."
    return _report(result, head, table(["k", "root s_k", "amplitude A_k"], rows))


def resultant_text(result: Resultant) -> str:
    blocks, size = [], len(result.sylvester)
    if size:
        others = {"p": result.problem["second"], "q": result.problem["first"]}
        names = [
            {0: name, 1: f"s {name}"}.get(k, f"s^{k} {name}")
            for name, other in others.items()
            for k in reversed(range(len(other) - 1))
        ]
        powers = [f"s^{k}" for k in reversed(range(size))]
        head = "The Sylvester matrix of p, the first polynomial, and q, the second:"
        blocks.append(f"{head}\n{_matrix(result.sylvester, names, powers)}")
    lines = [f"The resultant, its determinant, is {value_text(result.resultant)}."]
    if (factor := result.common_factor) is not None:
        lines.append(
            "The polynomials have no common root."
            if len(factor) == 1
            else f"Their common factor, highest power first, is:{listed(factor)}"
        )
    return _report(result, *blocks, "\n".join(lines))
