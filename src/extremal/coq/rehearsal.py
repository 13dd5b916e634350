"""Runs the search of proofs/library/Search.v in Python, to choose its precision and its steps.

Nothing here is trusted. Its purpose is that a file which is written will compile, in bearable
time. Numbers are integers in units of 2^-bits, and Coq is given some bits more than were needed.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial, isqrt
from operator import mul
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz_poly

from extremal.coq.certificate import RouthCertificate, log2
from extremal.coq.claims import SignalBound
from extremal.coq.equation import ForcedEquation, expansion
from extremal.errors import UndecidedError

MAX_WORK = 30_000_000  # in products of short numbers, of which coqc does some 100,000 a second
MAX_TIE = 1_000  # the last sample at which a bound may be met with equality
_SPARE_BITS = 16
_TWO = fmpq(2)


class SearchParameters(NamedTuple):
    """The fields of the Coq record `certificate` that steer the search."""

    bits: int
    depth: int
    doublings: int
    terms: int
    first_terms: int


class _Form(NamedTuple):
    weights: list[int]
    amplification: int
    slack: int


class _State(NamedTuple):
    values: list[int]
    error: int


class _TooFewBitsError(Exception):
    """Rounding errors would swamp the margins of the claims, without so many `more` bits."""

    def __init__(self, more: int) -> None:
        self.more = more


def plan_for(
    equation: ForcedEquation,
    certificate: RouthCertificate,
    claims: Sequence[SignalBound],
    digits: int,
    effort: float,
) -> SearchParameters:
    """Raises UndecidedError if coqc would need more than the limit of work."""
    ladder_bits = sum(2 * ratio.height_bits() for ratio in certificate.rungs)
    work = [MAX_WORK * effort - certificate.order * ladder_bits**2 // 100_000]
    depth = 10 * digits // 3 + 12
    bits = 2 * depth + max(0, log2(certificate.bound)) + 64
    while True:
        try:
            search = _StepSearch(equation, certificate, bits, depth, work)
            if search.proves(claims):
                return search.plan()
            bits, depth = bits + 2 * depth, 2 * depth
        except _TooFewBitsError as error:
            bits += error.more


class _StepSearch:
    def __init__(
        self,
        equation: ForcedEquation,
        certificate: RouthCertificate,
        bits: int,
        depth: int,
        work: list[float],
    ) -> None:
        self._equation, self._certificate, self._work = equation, certificate, work
        self._bits, self._depth, self._one = bits, depth, 1 << bits
        self._price = 1 + (bits / 700) ** 1.5
        self._order, self._terms = certificate.order, certificate.order + 4
        self._bound = int(certificate.bound.ceil()) + 1
        self._monic = self._fixed(certificate.reduced / certificate.reduced.leading_coefficient())
        self._energy = [self._exact(y) for y in certificate.energy]
        self._start = _State([self._floor(x) for x in certificate.state], 1)
        # The finest step, times rho, is 2^finest. Times are counted in these steps.
        self._finest = certificate.speed if equation.gap else -depth
        self._first_terms = 1 if equation.gap else (bits + _SPARE_BITS) // depth + 1
        powers = range(self._first_terms + 1)
        taylor = fmpq_poly([_TWO ** (self._finest * k) / factorial(k) for k in powers])
        self._levels = [self._raised(self._exact(taylor), self._order)]

    def plan(self) -> SearchParameters:
        bits = self._bits + _SPARE_BITS
        return SearchParameters(
            bits, self._depth, len(self._levels), self._terms, self._first_terms
        )

    def _spend(self, products: float) -> None:
        self._work[0] -= products * self._price
        if self._work[0] < 0:
            raise UndecidedError(
                "the proof is past the limit of work: the coefficients are long, or the response "
                "comes close to a bound many times, or touches one; "
                "ask for fewer digits, or raise the effort"
            )

    def _floor(self, x: fmpq) -> int:
        return int((x * self._one).floor())

    def _fixed(self, polynomial: fmpq_poly) -> list[int]:
        return [self._floor(c) for c in polynomial.coeffs()]

    def _exact(self, polynomial: fmpq_poly) -> _Form:
        return self._reduce(
            self._fixed(polynomial % self._certificate.reduced), 0, polynomial.length()
        )

    def _reduce(self, weights: list[int], slack: int, length: int = 0) -> _Form:
        order, bits = self._order, self._bits
        length = max(length, len(weights), order)
        self._spend((length - order + 2) * order * 2)
        rounding = 4 * length * self._bound
        while len(weights) > order:
            top = weights.pop()
            rounding += (abs(top) * order >> bits) * self._bound
            for k in range(order):
                weights[k - order] -= top * self._monic[k] >> bits
        return _Form(weights, sum(map(abs, weights)), slack + rounding)

    def _raise(self, form: _Form, count: int) -> _Form:
        return self._reduce([0] * count + form.weights, form.slack)

    def _raised(self, form: _Form, count: int) -> list[_Form]:
        forms = [form]
        while len(forms) < count:
            forms.append(self._raise(forms[-1], 1))
        return forms

    def _double(self) -> None:
        form = self._levels[-1][0]
        self._spend(self._order**2)
        square = [int(c) >> self._bits for c in (fmpz_poly(form.weights) ** 2).coeffs()]
        slack = form.slack + (form.amplification * form.slack >> self._bits)
        if slack > self._one:
            raise _TooFewBitsError(self._bits // 4)
        self._levels.append(self._raised(self._reduce(square, slack), self._order))

    def _ball(self, form: _Form, state: _State) -> tuple[int, int]:
        centre = sum(map(mul, form.weights, state.values)) >> self._bits
        return centre, form.slack + (form.amplification * state.error >> self._bits) + 2

    def _magnitudes(self, forms: Sequence[_Form], state: _State) -> list[int]:
        self._spend(len(forms) * (self._order + 4))
        return [abs(centre) + radius for centre, radius in (self._ball(f, state) for f in forms)]

    def _forever(self, forms: Sequence[_Form], state: _State) -> int:
        return isqrt(sum(m * m for m in self._magnitudes(forms, state))) + 1

    def _advance(self, level: int, state: _State) -> _State:
        self._spend(self._order * (self._order + 4))
        centres, radii = zip(*(self._ball(f, state) for f in self._levels[level]), strict=True)
        return _State(list(centres), max(radii))

    def proves(self, claims: Sequence[SignalBound]) -> bool:
        per_time = _TWO ** (self._certificate.speed - self._finest)
        scaled = []
        for claim in claims:
            unit = self._certificate.unit / _TWO ** (self._certificate.speed * claim.order)
            end = None if claim.end is None else claim.end * per_time
            height = claim.height * unit
            if claim.strict or height < self._certificate.bound * (1 + _TWO**-32):
                scaled.append(
                    (claim, claim._replace(height=height, start=claim.start * per_time, end=end))
                )
        for _, claim in scaled:
            self._lengthen(claim)
        self._require_precision(min([0, *(log2(claim.height) for _, claim in scaled)]))
        return all(self._covers(claim) or self._is_exact(given) for given, claim in scaled)

    def _lengthen(self, claim: SignalBound) -> None:
        """Until the longest step passes the claim's end, or the energy bounds all that is left."""
        energy = [self._raise(form, claim.order) for form in self._energy]
        bound = self._floor(claim.height)
        while claim.end is None or claim.end >= 2 ** (len(self._levels) - 1):
            state = self._advance(-1, self._start)
            if self._forever(energy, state) < bound:
                return
            if claim.end is None and 4 * self._forever(energy, _State([], state.error)) > bound:
                raise _TooFewBitsError(self._bits // 4)
            self._double()

    def _require_precision(self, least_height: int) -> None:
        """The error of a state, as the remainder of the widest cell magnifies it."""
        state = self._start
        for level in reversed(range(len(self._levels))):
            state = self._advance(level, state)
        noise = self._forever(self._energy, _State([], state.error)).bit_length() - self._bits
        widest = max(0, len(self._levels) - 1 + self._finest)
        if (more := noise + widest * (self._terms + 1) - least_height + self._depth) > 0:
            raise _TooFewBitsError(more + 4)

    def _covers(self, claim: SignalBound) -> bool:
        value = self._raise(self._reduce([self._one], 0), claim.order)
        rates = self._raised(self._raise(value, 1), self._terms)
        energy = [self._raise(form, claim.order) for form in self._energy]
        remainder = [self._raise(form, claim.order + self._terms + 1) for form in self._energy]
        bound, first = self._floor(claim.height), int(claim.start.floor())
        last = None if claim.end is None else int(claim.end.floor())
        up, down = max(self._finest, 0), max(-self._finest, 0)

        def is_below(width: int, state: _State) -> bool:
            centre, radius = self._ball(value, state)
            if (top := claim.sign * centre + radius) >= bound:
                return False
            if abs(centre) < bound and self._forever(energy, state) < bound:
                return True
            rest = self._forever(remainder, state)
            for magnitude in reversed(self._magnitudes(rates, state)):
                rest = magnitude + (width * rest >> down) + 1
            return top + (width * rest >> down) + 1 < bound

        cells = [(len(self._levels) - 1, 0, self._start)]
        while cells:
            level, time, state = cells.pop()
            if time + 2**level <= first or (last is not None and last < time):
                continue
            if is_below((2**level - self._equation.gap) << up, state):
                continue
            if not level:
                return False
            later = (level - 1, time + 2 ** (level - 1), self._advance(level - 1, state))
            cells += [later, (level - 1, time, state)]
        return True

    def _is_exact(self, claim: SignalBound) -> bool:
        """Whether `exactly` of Checker.v proves it."""
        equation = self._equation
        if claim.strict or claim.end is None or claim.end > MAX_TIE * equation.gap:
            return False
        top, bottom = equation.transform
        values = expansion(top * equation.rate**claim.order % bottom, bottom, int(claim.end) + 1)
        values = values[int(claim.start) :]
        self._spend(len(values) * int(claim.end) * self._order * 4)
        return all(claim.sign * x <= claim.height for x in values)
