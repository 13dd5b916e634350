"""The error of a stable loop for all time: its slowest modes, and a bound on the rest.

A rectangle is drawn around 0 and the poles of L, so large that |L| <= q < 1 on it. On interval k,
e is then the sum of the closed loop's modes inside it, and an integral of size q^(k + 1). Those
modes that are not known one by one are bounded together, by an integral around them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import inf
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, ctx

from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.guesses.delay_roots import guess_delay_roots
from extremal.numbers.precision import (
    BASE_BITS,
    precision_schedule,
    round_to_limbs,
    working_precision,
)
from extremal.numbers.real import ball
from extremal.signals.delayed.characteristic import (
    Characteristic,
    Disc,
    ObstructedContour,
    Rectangle,
    Segment,
    roots_inside,
)
from extremal.signals.delayed.loop import DelayLoop
from extremal.signals.delayed.roots import proved_root, refined_root

_ZERO = arb(0)
_FIRST_MARGIN = 2.9371  # round numbers would put a side through a round root


class LoopMode(NamedTuple):
    """The real part of weight exp(rate t). Both are arb, or both acb."""

    rate: Any
    weight: Any

    def derivative(self, order: int) -> LoopMode:
        """For a negative order, the antiderivative that tends to 0."""
        return LoopMode(self.rate, self.weight * self.rate**order)


class ContourBound(NamedTuple):
    """An integral of at most size exp(-decay (k + 1)) on interval k.

    On its contour, near <= |s| <= far and Re s <= right.
    """

    size: arb
    decay: arb
    near: arb
    far: arb
    right: arb

    def derivative_size(self, order: int) -> arb:
        return self.size * (self.far if order > 0 else self.near) ** order


class Tail:
    """`modes(bits)` and `rest` add up to e, on every interval.

    That needs only |L(inf)| < 1 and no root at 0. `bound` and `lasting_sign` need stability.
    """

    def __init__(self, loop: DelayLoop, budget: Budget) -> None:
        self._loop, self._budget = loop, budget
        self._modes: dict[int, list[LoopMode]] = {}
        self._roots: list[Any] = []
        self.rest: list[ContourBound] = []
        for bits in precision_schedule(BASE_BITS, budget.bits):
            with working_precision(bits), suppress(ObstructedContour):
                self._function = Characteristic(*loop.characteristic)
                self._output = acb_poly(loop.output.balls(bits))
                self._roots, self.rest = self._split()
                return
        raise UndecidedError("the slowest roots of the loop could not be bounded")

    def modes(self, bits: int = BASE_BITS) -> list[LoopMode]:
        """The residues of G exp(s t)/s, slowest first."""
        bits = max(BASE_BITS, round_to_limbs(bits))
        if bits not in self._modes:
            with working_precision(max(bits + 32, self._function.bits)):
                function = Characteristic(*self._loop.characteristic)
                output = self._loop.output.balls(function.bits)
                self._roots = [refined_root(function, root) for root in self._roots]
                self._modes[bits] = [
                    LoopMode(s, output(s) * _multiplicity(s) / (s * function.slope(s)))
                    for s in self._roots
                ]
        return self._modes[bits]

    def slack(self, index: int, order: int, u: arb = _ZERO) -> arb:
        """At least the derivative of that order of e less the modes, from t = index on.

        It also holds for the interval's closed form at t = index + u, even beyond its ends.
        """
        total, early, late = _ZERO, (-u).upper().max(0), (u - 1).upper().max(0)
        for rest in self.rest:
            exponent = rest.far * early + rest.right * late - rest.decay * (index + 1)
            total += rest.derivative_size(order) * exponent.exp()
        return total.upper()

    def bound(self, direction: int, start: arb, end: arb | None = None, order: int = 0) -> arb:
        """At least direction e^(order), for start <= t <= end. At a jump, both sides count."""
        total = self.slack(max(int(start.fmpq().ceil()) - 1, 0), order)
        for rate, weight in (mode.derivative(order) for mode in self.modes(ctx.prec)):
            if isinstance(rate, acb):
                total += abs(weight) * (rate.real * start).exp()
            else:
                last = _ZERO if end is None else direction * weight * (rate * end).exp()
                total += last.max(direction * weight * (rate * start).exp())
        return total.upper()

    def lasting_sign(self, order: int = 0) -> tuple[int, int] | None:
        """A sign and a whole time, from which on a real mode gives e^(order) that sign."""
        modes = [mode.derivative(order) for mode in self.modes()]
        if not modes or isinstance(modes[0].rate, acb) or modes[0].weight.contains(0):
            return None
        (slowest, weight), *others = modes
        direction = 1 if weight > 0 else -1
        rivals = [(rest.derivative_size(order), -rest.decay) for rest in self.rest]
        rivals += [
            (abs(mode.weight), mode.rate.real)
            for mode in others
            if isinstance(mode.rate, acb) or not mode.weight * direction > 0
        ]
        if not all(rate < slowest for _, rate in rivals):
            return None
        # Each rival's share only falls from here on.
        time = 1
        while not sum(size * ((rate - slowest) * time).exp() for size, rate in rivals) < abs(
            weight
        ):
            time += 1 + time // 4
        return direction, time

    def reach(self, depth: int) -> float:
        """When the bound on the rest has fallen by `depth` bits; never, if a mode outlasts it."""
        decay, modes = min(rest.decay for rest in self.rest), self.modes()  # exact numbers
        if modes and modes[0].rate.real > -decay:
            return inf
        return float(depth * arb.const_log2() / decay) + 20

    def _split(self) -> tuple[list[Any], list[ContourBound]]:
        function, loop = self._function, self._loop
        poles = [loop.place(each, function.bits) for each in loop.singularities]
        num, den = ([float(c) for c in p.balls(64).coeffs()] for p in loop.characteristic)
        guesses = guess_delay_roots(num, den, list(map(complex, poles)))
        box, boundary, gain = self._enclose(poles, guesses[0] if guesses else 0j)
        outer, total = self._integral(boundary, -gain.log()), roots_inside(boundary)
        guesses = [z for z in guesses if box.surrounds(acb(z))]
        roots = _distinct_roots(function, guesses, box)
        if sum(map(_multiplicity, roots)) == total:
            return roots, [outer]
        for cut in _cuts(guesses, len(roots), function.bits):
            if not box.left < cut < 0:
                continue
            slow = [root for root in roots if root.real > cut]
            with suppress(ObstructedContour):
                left = Rectangle(box.left, cut, box.top)
                boundary = list(function.segments(left, self._budget, _avoids_origin))
                if roots_inside(boundary) + sum(map(_multiplicity, slow)) == total:
                    return slow, [outer, self._integral(boundary, -cut)]
        raise ObstructedContour("no line parts the known roots from the others")

    def _enclose(
        self, poles: Sequence[Any], slowest: complex
    ) -> tuple[Rectangle, list[Segment], arb]:
        """A rectangle around the poles, its boundary, and a bound below 1 on |L| there."""
        # Any target below 1 is sound. This one lets the slowest mode outlast the integral.
        limit = abs(ball(self._loop.gain_at_infinity, self._function.bits)).upper()
        rate = arb(min(max(slowest.real, -30.0), 0.0)).exp().max(limit)
        target = (rate / 4).max((limit * rate).sqrt())
        # Near |L(inf)| the rectangle grows large. That is worth it only for a real mode.
        if slowest.imag or not rate > limit * 1.02:
            target = target.max(limit / limit.root(8).max(0.5))
        margin = arb(_FIRST_MARGIN)
        left = right = top = _ZERO
        for pole in poles:
            left, right, top = left.min(pole.real), right.max(pole.real), top.max(abs(pole.imag))
        if not limit < target < 1:
            raise ObstructedContour("the gain at high frequency is too near 1")
        while True:
            box = Rectangle(
                (left - margin).lower(), (right + margin).upper(), (top + margin).upper()
            )
            with suppress(ObstructedContour):
                return box, *self._low_gain_boundary(box, target, limit)
            margin *= 1.7

    def _low_gain_boundary(
        self, box: Rectangle, target: arb, limit: arb
    ) -> tuple[list[Segment], arb]:
        """Pieces so short that the bound on |L| is near its true maximum."""
        seen = highest = _ZERO

        def accept(segment: Segment) -> bool:
            nonlocal seen, highest
            seen = seen.max(abs(segment.num.polynomial[0] / segment.den.polynomial[0])).upper()
            if not seen < limit + (target - limit) * 0.7:
                raise ObstructedContour("the rectangle is too small")
            gain = segment.num.most / segment.den.least
            if not (segment.den.least > 0 and gain < target.min(3 * seen)):
                return False
            highest = highest.max(gain).upper()
            return _avoids_origin(segment)

        boundary = list(self._function.segments(box, self._budget, accept))
        return boundary, highest

    def _integral(self, boundary: Sequence[Segment], decay: arb) -> ContourBound:
        """Length times maximum, of |G/s| max(1, |exp(-s)|)/(2 pi), over both halves."""
        size, near, far = _ZERO, abs(boundary[0].middle), _ZERO
        for segment in boundary:
            distance = abs(segment.middle) - segment.radius
            output = Disc.of(self._output(acb_poly([segment.middle, 1])), segment.radius)
            size += 2 * segment.radius * output.most / (segment.least * distance)
            near, far = near.min(distance), far.max(abs(segment.middle) + segment.radius)
        right = boundary[0].middle.real.max(0).upper()
        size = (size / arb.pi()).upper()
        return ContourBound(size, decay.lower(), near.lower(), far.upper(), right)


def _multiplicity(root: Any) -> int:
    return 2 if isinstance(root, acb) else 1


def _avoids_origin(segment: Segment) -> bool:
    return bool(segment.radius * 1.25 < abs(segment.middle))


def _distinct_roots(
    function: Characteristic, guesses: Sequence[complex], box: Rectangle
) -> list[Any]:
    """Disjoint balls in the box with a root in each, up to the first guess that fails."""
    roots: list[Any] = []
    for guess in guesses:
        root = proved_root(function, guess)
        if root is None or not box.surrounds(root):
            break
        if any(acb(root).overlaps(acb(other)) for other in roots):
            break
        roots.append(root)
    return roots


def _cuts(guesses: Sequence[complex], proved: int, bits: int) -> Iterator[arb]:
    """Abscissas to try, from left to right: each just right of a guessed root."""
    parts = [0.0, *(z.real for z in guesses)]
    parts.append(1.2 * parts[-1] - 0.2)
    count = proved
    while count:
        if parts[count] - parts[count + 1] > 1e-6 * -parts[count]:
            yield arb(0.2 * parts[count] + 0.8 * parts[count + 1])
        count = count - 1 if count < 4 or count == proved else count // 2
    cut = arb(0.9 * parts[1] if parts[1] < 0 else -0.5)
    for _ in range(bits // 2):
        yield cut
        cut = (cut * 0.4371).mid()
