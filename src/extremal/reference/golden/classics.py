"""Named systems: filters, the usual test plants of PID control, and traps for other tools."""

from __future__ import annotations

from collections.abc import Iterator
from math import factorial, lcm, prod

from flint import fmpq, fmpq_poly

from extremal.notation.reading import read_real
from extremal.results.enclosing import enclose
from extremal.tasks.description import CaseDefinition, named
from extremal.tasks.generators.plants import ONE, S, texts

_System = tuple[str, fmpq_poly, fmpq_poly]

_EXACT_BUTTERWORTH = {
    2: "1 sqrt(2) 1",
    4: "1 sqrt(4+2*sqrt(2)) 2+sqrt(2) sqrt(4+2*sqrt(2)) 1",
    5: "1 1+sqrt(5) 3+sqrt(5) 3+sqrt(5) 1+sqrt(5) 1",
}


def _butterworth(order: int) -> fmpq_poly:
    """With each coefficient rounded to the nearest double, as a filter design tool holds it."""
    ratios = [f"cos({k}*pi/{2 * order})/sin({k + 1}*pi/{2 * order})" for k in range(order)]
    exact = [read_real("*".join(["1", *ratios[:k]])) for k in range(order + 1)]
    return fmpq_poly([fmpq(*float(enclose(x, 40)).as_integer_ratio()) for x in exact])


def _bessel(order: int) -> fmpq_poly:
    return fmpq_poly(
        [
            factorial(2 * order - k) // (2 ** (order - k) * factorial(k) * factorial(order - k))
            for k in range(order + 1)
        ]
    )


def _filters() -> Iterator[_System]:
    for order in range(1, 15):
        yield f"butterworth/{order}", ONE, _butterworth(order)
        yield f"bessel/{order}", ONE * _bessel(order)(0), _bessel(order)
    for order in range(2, 6):
        yield f"butterworth/high-pass-{order}", S**order, _butterworth(order)


def _pid_plants() -> Iterator[_System]:
    for order in (1, 2, 3, 4, 6, 7, 8):
        yield f"equal-lags-{order}", ONE, (S + 1) ** order
    for tenths in (1, 2, 5, 7, 9):
        lags = (1 + S * fmpq(tenths, 10) ** k for k in range(4))
        yield f"geometric-lags-0.{tenths}", ONE, prod(lags, start=ONE)
    for text in ("0.1", "0.2", "0.5", "2", "5", "10"):
        x = fmpq(round(float(text) * 10), 10)
        yield f"right-zero-{text}", 1 - x * S, (S + 1) ** 3
        yield f"double-lag-{text}", ONE, (S + 1) * (1 + x * S) ** 2
        yield f"resonance-{text}", ONE * x**2, (S + 1) * (S**2 + x * S / 5 + x**2)
    fast_and_slow = (S + 10) ** 2 * (S + 1) * (S + fmpq(1, 20))
    yield "fast-and-slow", 100 * (S + fmpq(1, 20) + (S + 1) / 2), fast_and_slow
    yield "conditionally-stable", (S + 6) ** 2, S * (S + 1) ** 2 * (S + 36)
    yield "pendulum", ONE, S**2 - 1


def _pid_loops() -> Iterator[_System]:
    """Each stable plant under a PI controller with Ti = 4 and a static loop gain of 1/2."""
    for name, num, den in _pid_plants():
        yield f"pid/{name}", num, den
        if den(0) > 0:
            forward = num * (4 * S + 1) * den(0) / (2 * num(0))
            yield f"pid/loop-{name}", forward, 4 * S * den + forward


def _traps() -> Iterator[_System]:
    yield "fivefold-pole", ONE, (S + 1) ** 5
    yield "twelvefold-pole", ONE, (S + 1) ** 12
    yield "triple-pair", ONE * 125, (S**2 + 2 * S + 5) ** 3
    yield "small-distinct-poles", ONE, (10_000 * S + 1) * (2_000 * S + 1)
    yield "poles-1-to-12", ONE * factorial(12), prod((S + k for k in range(1, 13)), start=ONE)
    yield "stiff-1e-6-to-1e6", ONE, (S + 1) * (S + 10**6) * (S + fmpq(1, 10**6))
    yield "damping-2-to-the-minus-20", ONE, S**2 + S / 2**19 + 1
    yield "nearly-critical-below", ONE, S**2 + (2 - fmpq(1, 2**10)) * S + 1
    yield "nearly-critical-above", ONE, S**2 + (2 + fmpq(1, 2**40)) * S + 1
    yield "starts-above-the-end", 3 * S + 1, S + 1
    yield "starts-inside-the-band", 127 * S + 128, 128 * (S + 1)
    yield "starts-at-minus-the-end", 2 - S, S + 2
    yield "ends-at-zero", S, (S + 1) * (S + 4)
    yield "negative-gain", -3 * ONE, S**2 + S + 2
    yield "undershoot-above-the-peak", 1 - 16 * S, (S + 1) ** 2
    yield "slow-tail", 65 * S + fmpq(1, 16), (S + 1) * (64 * S + fmpq(1, 16))
    yield "hidden-unstable-pole", S - 2, (S - 2) * (S + 1) * (S + 3)
    yield "cancelled-at-the-origin", S, S * (S**2 + S + 1)
    yield "double-integrator", ONE, S**2 * (S + 1)
    yield "resonant-double-pair", ONE, (S**2 + 1) ** 2
    yield "ripple-on-a-slow-rise", 65 * S**2 + 80 * S + 64, (8 * S + 1) * 16 * (S**2 + S / 4 + 4)
    yield "tiny-gain", ONE / 2**200, S**2 + S + 1
    yield "huge-gain", ONE * 2**200, S**2 + S + 1


def _posed(systems: Iterator[_System], flag: str, prefix: str = "") -> Iterator[CaseDefinition]:
    for name, num, den in systems:
        scale = lcm(int(num.denom()), int(den.denom()))
        scale //= scale & -scale  # powers of two are exact in binary64 already
        inputs = {"num": texts(num * scale), "den": texts(den * scale)}
        for task in ("step", "residue", "transient")[: 2 + (num.degree() < den.degree())]:
            yield named(task, prefix + name, flag, None, **inputs)


def _options() -> Iterator[CaseDefinition]:
    for order in range(2, 8):
        system = {"num": texts(ONE * 8), "den": texts((S**2 + S + 2) * (S + 2) ** (order - 2))}
        yield named(
            "step",
            f"options/wide-band-{order}",
            "options",
            None,
            settling_threshold="0.05",
            rise_limits="0.05 0.95",
            **system,
        )
        yield named("step", f"options/integrals-{order}", "options", None, integrals=True, **system)
        asked = {"levels": "0 0.015625", "at": "0 0.0009765625 1 16", "derivatives": 2}
        yield named(
            "transient", f"options/samples-{order}", "options", None, until="8", **system, **asked
        )
    for gain in (-3, 1, 6):
        for convention in ("matlab-legacy", "controlsystems-jl"):
            jump = {"num": f"{gain} 1 4", "den": "2 2 8", "convention": convention}
            yield named("step", f"options/{convention}-from-{gain / 2}", "options", None, **jump)


def classic_cases() -> Iterator[CaseDefinition]:
    yield from _posed(_filters(), "filter")
    for order, den in _EXACT_BUTTERWORTH.items():
        for task in ("step", "residue", "transient"):
            yield named(task, f"butterworth/exact-{order}", "filter", num="1", den=den)
    yield from _posed(_pid_loops(), "pid-plant")
    yield from _posed(_traps(), "trap", "trap/")
    yield from _options()
