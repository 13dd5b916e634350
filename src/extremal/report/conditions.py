"""The report of `conditions` for a person."""

from extremal.report.decomposition import points_table
from extremal.report.formula import listed, value_text
from extremal.report.sensitivity import sensitivity_blocks
from extremal.report.tables import table, verdict_lines
from extremal.results.enclosure import Enclosure
from extremal.theory.definiteness import Stationarity
from extremal.theory.low_orders import ThirdOrder
from extremal.theory.system_conditions import Conditions

_ANSWERS = {True: "yes", False: "no", None: "undecided"}


def _system(result: Conditions) -> str:
    lines = [f"M, the characteristic polynomial:{listed(result.M)}"]
    if result.L is not None:
        lines.append(f"L, the numerator of X = L/M:{listed(result.L)}")
    if result.roots is not None:
        lines.append(f"Roots:{listed(result.roots)}")
    if result.A is not None:
        lines.append(f"Amplitudes A_k:{listed(result.A)}")
    stable = _ANSWERS[result.checks.hurwitz_stable]
    return "\n".join(
        [
            *lines,
            f"Hurwitz determinants:{listed(result.hurwitz)}",
            f"Stable, by the Hurwitz test: {stable}",
        ]
    )


def _for_value(result: Conditions) -> str:
    assert result.resultant is not None
    checks = result.checks
    lines = [
        "For a stationary value x(tau), one of these is necessary (GZ2014 Theorem 1):",
        f"  x'(0) = 0, so tau = 0: {_ANSWERS[checks.starts_at_extremum]}",
        f"  a mode vanishes: {_ANSWERS[checks.mode_vanishes]}; "
        f"the resultant is {value_text(result.resultant)}",
    ]
    if result.common_roots:
        lines.append(f"  common roots of L and M:{listed(result.common_roots)}")
    return "\n".join(lines)


def _for_time(result: Conditions) -> str:
    if result.tau is None:
        return "There is no optimal time a_(n-1)/a_n."
    checks = result.checks
    lines = [
        "A stationary time tau > 0 needs this value and D_n(tau) = 0, unless a mode vanishes\n"
        "(GZ2014 Theorems 2, 3):",
        f"  tau = a_(n-1)/a_n = {value_text(result.tau)}",
    ]
    if result.tau < 0:
        lines[1] += ", which is before the transient starts"
    for name, is_zero, value in (
        ("x'", checks.extremum_at_tau, result.slope_at_tau),
        ("D_n", checks.D_vanishes_at_tau, result.D_at_tau),
    ):
        if value is not None:
            answer = f"{_ANSWERS[is_zero]}; {name}(tau) = {value_text(value)}"
            lines.append(f"  {name} is zero at tau: {answer}")
    if result.L is None and result.D_weights is not None:
        lines.append(f"  Factors of c1, c2, ... in a_n^(n-1) D_n(tau):{listed(result.D_weights)}")
    if result.D_roots is not None:
        lines.append(f"  Positive roots of D_n:{listed(result.D_roots)}")
    if (sides := result.frequency_equation) is not None:
        lines.append(
            f"  Frequency equation: sin(2 omega tau) is {value_text(sides.left)}, "
            f"and must be {value_text(sides.right)}"
        )
    return "\n".join(lines)


def _third_order(found: ThirdOrder[Enclosure]) -> list[str]:
    lines = []
    if (cubic := found.normalized) is not None:
        lines.append(
            f"Normalised by s = {value_text(cubic.scale)} z:\n"
            f"  b1 = {value_text(cubic.b1)}\n  b2 = {value_text(cubic.b2)}\n"
            f"  initial values:{listed(cubic.initial)}"
        )
    if found.domain is not None:
        lines.append(f"c2/c1 is a common root; its domain in GZ2016a Fig. 2: {found.domain}")
    lines.append(f"One root is midway between the others: {_ANSWERS[found.equidistant]}")
    if found.positive_aperiodic is not None:
        lines.append(f"x is positive and aperiodic: {_ANSWERS[found.positive_aperiodic]}")
    rows = []
    for index, variant in zip((3, 2, 1), found.variants or (), strict=False):
        times = ["none" if t is None else value_text(t) for t in variant.times or (None, None)]
        rows.append(
            [f"dx'/dc{index} = 0", *times, f"no: {variant.reason}" if variant.reason else "yes"]
        )
    headers = ["G2009 adds", "t1", "t2", "a stationary point"]
    return ["\n".join(lines), *([table(headers, rows)] if rows else [])]


def _conclusion(result: Conditions) -> list[str]:
    found, checks = result.sensitivity, result.checks
    if found is None or found.roots is None:
        return []
    met = checks.extremum_at_tau and checks.D_vanishes_at_tau and found.time == result.tau
    if met and found.roots.time.verdict is Stationarity.NOT_STATIONARY:
        return ["The necessary conditions hold, and yet tau is not stationary in the roots."]
    return []


def conditions_text(result: Conditions) -> str:
    blocks = [_system(result), *([_for_value(result)] if result.L else []), _for_time(result)]
    if result.third_order is not None:
        blocks += _third_order(result.third_order)
    if (closed := result.closed_form) is not None and closed.points:
        extent = "The first of the endless" if closed.endless else "All the"
        blocks.append(f"{extent} zeros of x', in closed form:\n{points_table(closed.points)}")
    elif closed is not None:
        blocks.append(f"By the closed form there is no extremum: {closed.reason}.")
    blocks += sensitivity_blocks(result.sensitivity) + _conclusion(result)
    return "\n\n".join([*blocks, "\n".join(verdict_lines(result))])
