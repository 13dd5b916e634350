from fractions import Fraction
from math import factorial

from hypothesis import given
from hypothesis import strategies as st
from oracle import eighths, holds, mp, multiply, pinned, state, to_mp, transients

from extremal import analyze

ANY_STABILITY = transients(least_decay=-0.25)


def planted_kinds(multiplicities, final_sign):
    """The kinds at zeros of x', in order of time, given its sign after the last."""
    kinds = []
    for multiplicity in reversed(multiplicities):
        kinds.append(
            "inflection" if multiplicity % 2 == 0 else ("maximum", "minimum")[final_sign > 0]
        )
        final_sign *= (-1) ** multiplicity
    return kinds[::-1]


@given(
    st.dictionaries(eighths(0.125, 6), st.integers(1, 3), min_size=1, max_size=4), eighths(-1, 3)
)
def test_zeros_planted_in_time_are_found_and_nothing_else(zeros, decay):
    # x' = e^(-decay t) times the product of (t - zero)
    slope = multiply(*([1, -t] for t, count in zeros.items() for _ in range(count)))[::-1]
    transform = "+".join(f"({c * factorial(k)})/(s+({decay}))^{k + 1}" for k, c in enumerate(slope))
    result = analyze(system=f"({transform})/s")
    assert result.status == "certified" and not result.complete_until.is_finite
    assert [p.kind for p in result.stationary] == planted_kinds(
        [zeros[t] for t in sorted(zeros)], 1
    )
    assert all(pinned(p.time, t) for p, t in zip(result.stationary, sorted(zeros), strict=True))


@given(
    st.dictionaries(eighths(0.125, 0.875), st.integers(1, 3), min_size=1, max_size=3),
    eighths(0.125, 2),
)
def test_zeros_planted_in_an_exponential_are_found_and_nothing_else(zeros, rate):
    # x' = u times the product of (zero - u), with u = e^(-rate t)
    slope = multiply(*([-1, u] for u, count in zeros.items() for _ in range(count)))[::-1]
    transform = "+".join(f"({c})/(s+{(k + 1) * rate})" for k, c in enumerate(slope))
    result, order = analyze(system=f"({transform})/s"), sorted(zeros, reverse=True)
    assert result.status == "certified" and not result.complete_until.is_finite
    assert [p.kind for p in result.stationary] == planted_kinds([zeros[u] for u in order], 1)
    times = [-mp.log(to_mp(u)) / to_mp(rate) for u in order]
    assert all(pinned(p.time, t) for p, t in zip(result.stationary, times, strict=True))


@given(eighths(-1, 1), eighths(0, 2), eighths(0.5, 3))
def test_zeros_planted_in_a_wave_are_found_and_nothing_else(level, decay, omega):
    # x' = e^(-decay t) (cos(omega t) - level)
    slope = f"(s+{decay})/((s+{decay})^2+({omega})^2) - ({level})/(s+{decay})"
    result = analyze(system=f"({slope})/s", until=15)
    angle = mp.acos(to_mp(level))
    turns = [
        2 * mp.pi * k + a
        for k in range(9)
        for a in ([angle] if abs(level) == 1 else [-angle, angle])
    ]
    times = [a / to_mp(omega) for a in turns if 0 <= a / to_mp(omega) <= 15]
    assert result.status == "certified"
    assert all(pinned(p.time, t) for p, t in zip(result.stationary, times, strict=True))


def same_points(first, second, time_scale=1, value_scale=1, shift=0):
    def agree(a, b):
        return abs(a - b) <= mp.mpf("1e-25") * max(abs(a), abs(b)) + mp.mpf("1e-45")

    return all(
        agree(to_mp(a.time), to_mp(b.time) * to_mp(time_scale) + to_mp(shift))
        and agree(to_mp(a.value) * to_mp(value_scale), to_mp(b.value))
        for a, b in zip(first, second, strict=True)
    )


@given(ANY_STABILITY, st.integers(1, 12), st.integers(40, 300))
def test_results_at_different_precisions_overlap(problem, few, many):
    coarse, fine = (analyze(*problem, until=8, digits=digits) for digits in (few, many))
    pairs = [
        *zip(coarse.stationary or (), fine.stationary or (), strict=True),
        (coarse.peak, fine.peak),
    ]
    assert all(a.time.overlaps(b.time) and a.value.overlaps(b.value) for a, b in pairs)
    assert all(a.time.is_tight() and b.value.is_tight() for a, b in pairs[:-1])


@given(transients(), st.sampled_from([Fraction(1, 10**9), Fraction(3, 7), Fraction(10**12)]))
def test_time_scaling(problem, speed):
    den, initial = ([c * speed**k for k, c in enumerate(part)] for part in problem)
    plain, fast = analyze(*problem, until=8), analyze(den, initial, until=8 / speed)
    assert same_points(plain.stationary, fast.stationary, time_scale=speed)
    assert same_points([plain.peak], [fast.peak], time_scale=speed)


@given(transients(), st.sampled_from([Fraction(-1), Fraction(1, 10**20), Fraction(-(10**40), 3)]))
def test_amplitude_scaling(problem, gain):
    plain, scaled = (
        analyze(*problem, until=8),
        analyze(problem[0], [c * gain for c in problem[1]], until=8),
    )
    assert same_points(plain.stationary, scaled.stationary, value_scale=gain)
    top = scaled.maximum if gain > 0 else scaled.minimum
    assert top.time.overlaps(plain.maximum.time)


@given(transients(), st.sampled_from([Fraction(37, 101), Fraction(233, 103)]))
def test_restarting_from_a_later_state(problem, delay):
    whole = analyze(*problem, until=8, digits=90)
    later = [whole.at(delay, k).to_fraction() for k in range(len(problem[1]))]
    restarted = analyze(problem[0], later, until=8 - delay)
    # Rounding the state may split or remove an inflection, but no extremum.
    if all(p.kind != "inflection" for p in whole.stationary):
        remaining = [p for p in whole.stationary if p.time > delay]
        assert same_points(remaining, restarted.stationary, shift=delay)


@given(ANY_STABILITY, eighths(0, 8))
def test_values_agree_with_the_matrix_exponential(problem, t):
    result = analyze(*problem, until=4, at=[t], derivatives=1)
    expected = state(*problem, t)
    for found, value in zip(result.samples[0].values, expected, strict=False):
        assert holds(found, value) or abs(value) < 1e-70
    assert result.minimum.value.lo <= result.samples[0].values[0].hi
    assert result.samples[0].values[0].lo <= result.maximum.value.hi
    for point in (result.stationary or ())[:2]:
        value, slope, *_ = state(*problem, point.time)
        assert abs(slope) < 1e-25 and abs(value - to_mp(point.value)) < 1e-25


@given(ANY_STABILITY, st.sampled_from([1e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3]))
def test_a_starved_run_is_wide_or_undecided_but_never_wrong(problem, effort):
    full, starved = analyze(*problem, until=12), analyze(*problem, until=12, effort=effort)
    for name in ("peak", "maximum", "minimum"):
        a, b = getattr(full, name), getattr(starved, name)
        assert a.value.overlaps(b.value) and a.time.overlaps(b.time)
    if starved.stationary is not None:
        end = starved.complete_until
        true, listed = ([p for p in r.stationary if p.time.hi < end.lo] for r in (full, starved))
        assert [p.kind for p in listed] == [p.kind for p in true] and same_points(listed, true)
        assert starved.status == "undecided" or len(starved.stationary) == len(full.stationary)


def test_starvation_does_bite():
    result = analyze(den="1,6,11,6", initial="-1/3,1,-5-1e-400", effort=1e-3)
    assert result.status == "undecided" and result.complete_until < 0.7
    assert analyze(den="1,1,1", initial="0,1", effort=1e-6).peak.attained is None
