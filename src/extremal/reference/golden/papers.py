"""The papers' worked examples and figures, posed for every task that applies to them.

G2009 has no numerical example. Its formulas are the tasks `vandermonde` and `amplitudes`.
"""

from __future__ import annotations

from collections.abc import Iterator

from extremal.tasks.description import CaseDefinition, named


def _pair(alpha: str, omega: str) -> str:
    return f"{alpha}+{omega}*j {alpha}-{omega}*j "


_THIRD = "-1 " + _pair("-1", "sqrt(sqrt(2)-1)")
_FOURTH = "-1 -1 " + _pair("-1", "3^(1/4)")
_DOUBLE_PAIR = _pair("-1", "sqrt(3)") * 2
_FIFTH = "-1 " + _pair("-1", "1") * 2
_TRIPLE = "-1 -1 -1 " + _pair("-1", "0.7606336797")
_EQUIDISTANT = "-1 -3 -2"

# The id, the source, the roots, the initial values as printed, and those that a design solves for.
_EXAMPLES = (
    ("gz2014-64", "GZ2014 (64)-(66)", "-1 -1", "1 -2", "1 ?"),
    ("gz2014-86", "GZ2014 (86)-(88)", _pair("-1", "1"), "1 -2", "1 ?"),
    ("gz2014-fig1", "GZ2014 (153), Fig. 1", _THIRD, "1 -1.477984236 1.631940262", "1 ? ?"),
    ("gz2014-fig2", "GZ2014 (163), Fig. 2", _FOURTH, "1 0 0.7312184409 -10.92426443", "1 0 ? ?"),
    ("gz2014-fig3", "GZ2014 (172), Fig. 3", _DOUBLE_PAIR, "1 0 -8 32", "1 0 ? ?"),
    ("gz2014-fig4", "GZ2014 (181), Fig. 4", _FIFTH, "1 0 0 -4.942537184 17.6552231", "1 0 0 ? ?"),
    ("gz2014-fig5", "GZ2014 (183), Fig. 5", _FIFTH, "1 0 -1.145649523 0 6.33039236", "1 0 ? 0 ?"),
    (
        "gz2014-fig6",
        "GZ2014 (185), Fig. 6",
        _FIFTH,
        "1 -0.9458611703 0.5111482271 0 0",
        "1 ? ? 0 0",
    ),
    ("gz2014-145", "GZ2014 (145)", _TRIPLE, None, "1 0 0 ? ?"),
    ("gz2016a-fig3", "GZ2016a Fig. 3", "-1 " + _pair("-1/4", "sqrt(15)/4"), "1 -1 -0.5", None),
    ("gz2016a-fig4", "GZ2016a Fig. 4", "-1/2 " + _pair("-1/2", "sqrt(7)/2"), "1 -0.5 -1.5", None),
    ("gz2016a-fig5", "GZ2016a Fig. 5", "-1/2 " + _pair("-3/4", "sqrt(23)/4"), "1 -0.5 -1.25", None),
    ("gz2016a-fig6", "GZ2016a Fig. 6", "-2 (-7+sqrt(17))/8 (-7-sqrt(17))/8", "1 -2 3", None),
    ("gz2016a-fig7", "GZ2016a Fig. 7", "-2 (-11+sqrt(89))/8 (-11-sqrt(89))/8", "1 -2 5", None),
    ("gz2016b-fig2", "GZ2016b Fig. 2, with c3/c1 = -3", _EQUIDISTANT, "1 0 -3", None),
    ("gz2016b-fig3", "GZ2016b Fig. 3", _EQUIDISTANT, "1 0 -2", None),
    ("gz2016b-fig4", "GZ2016b Fig. 4", _EQUIDISTANT, "1 0 -6", None),
    ("gz2016b-fig5", "GZ2016b Fig. 5", _EQUIDISTANT, "1 1 3", None),
    ("gz2016b-fig6", "GZ2016b Fig. 6", _EQUIDISTANT, "1 -2 15", None),
    ("gz2016b-fig7", "GZ2016b Fig. 7", _EQUIDISTANT, "1 0 3", None),
    ("gz2016b-fig8", "GZ2016b Fig. 8", "-1 -1 -1", "1 1 2", None),
    ("gz2016b-fig9", "GZ2016b Fig. 9", "-1 " + _pair("-1", "2"), "1 0 -3", None),
    ("gz2016b-fig10", "GZ2016b Fig. 10", "-5 " + _pair("-5", "sqrt(175)"), "1 0 -150", None),
)

# The voltage compensator with T3 = 0.1 and xi = 0.75: each K, with K T2.
_COMPENSATORS = (("2.16", "0.08"), ("10", "1.5"), ("33.75", "4.0625"))


def paper_cases() -> Iterator[CaseDefinition]:
    for name, source, roots, initial, unknowns in _EXAMPLES:
        posed: dict[str, dict[str, str]] = {}
        if initial is not None:
            posed["transient"] = posed["conditions"] = {"initial": initial}
            posed["subsystems"] = {"initial": " ".join(initial.split()[:2])}
        if initial is not None and len(set(roots.split())) == len(roots.split()):
            posed |= {"vandermonde": {}, "amplitudes": {"initial": initial}}
        if unknowns is not None:
            posed["design"] = {"initial": unknowns}
        for task, inputs in posed.items():
            yield named(task, f"paper/{name}", "paper", source, roots=roots, **inputs)
    for gain, lead in _COMPENSATORS:
        name, source = f"paper/gz2016a-compensator-{gain}", f"GZ2016a section 6, K = {gain}"
        den = ["0.01", "0.15", f"1+{lead}", gain]
        yield named("step", name, "paper", source, num=[lead, gain], den=den)
        for task in ("transient", "residue"):
            yield named(task, name, "paper", source, num=["0.01", "0.15", "1"], den=den)
