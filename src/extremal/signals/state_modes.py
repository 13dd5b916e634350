"""The modes of c exp(At) b without the characteristic polynomial, and sums of modes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

from flint import acb, arb_mat, fmpq_mat

from extremal.budget import may_escalate
from extremal.errors import UndecidedError
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import (
    BASE_BITS,
    precision_schedule,
    round_to_limbs,
    working_precision,
)
from extremal.numbers.rational_function import Pole, Transform
from extremal.numbers.real import ZERO, Exact, deferred
from extremal.numbers.roots import ExactRoot, roots_of
from extremal.signals.eigensystem import Eigensystem
from extremal.signals.exponential_polynomial import Modes
from extremal.signals.terms import Term

_MARGIN_BITS = 16  # what a sum over all the states loses
_MAX_BITS = 1024  # at which a residue that may be zero is left to exact algebra


def characteristic_polynomial(matrix: fmpq_mat) -> Polynomial:
    """det(sI - A), if the budget can pay for it: FLINT's call can't be stopped."""
    order = matrix.nrows()
    if order > 16:
        size = max(x.bit_length() for x in matrix.numer_denom()[0].entries())
        if not may_escalate(order**4 * (size + 8) / 25_000):
            raise UndecidedError(f"exact algebra on {order} coupled states is past the budget")
    return Polynomial(matrix.charpoly())


class SumOfModes:
    """The `Modes` of a sum whose parts share no pole but 0, plus a constant."""

    def __init__(self, parts: Sequence[Modes], constant: Exact = ZERO) -> None:
        self._parts, self._constant = parts, constant
        self._owners = {pole.root: part for part in parts for pole in part.poles}
        self.poles = [pole for part in parts for pole in part.poles]
        self.polynomial_part = sum((part.polynomial_part for part in parts), Polynomial([constant]))
        self.guard_bits = max((part.guard_bits for part in parts), default=0)

    def terms(self, bits: int) -> list[Term]:
        return [term for part in self._parts for term in part.terms(bits)]

    def exact_weights(self, pole: Pole) -> list[Complex]:
        return self._owners[pole.root].exact_weights(pole)

    def derivative_at_zero(self, order: int) -> Exact:
        start = ZERO if order else self._constant
        return sum((part.derivative_at_zero(order) for part in self._parts), start)


class Spectrum:
    """The eigenvalues of a matrix as poles. Raises UndecidedError unless they are all simple."""

    def __init__(self, matrix: fmpq_mat) -> None:
        self.matrix = matrix
        self.eigensystem = Eigensystem(matrix, BASE_BITS + _MARGIN_BITS)
        self._balls: tuple[int, list[acb]] = (0, [])
        self.poles = [Pole(_Eigenvalue(self, k), 1) for k in range(len(self.balls(BASE_BITS)))]

    def balls(self, accuracy: int) -> list[acb]:
        if accuracy > self._balls[0]:
            bits = round_to_limbs(accuracy - _MARGIN_BITS) + _MARGIN_BITS
            with working_precision(bits + 64):
                self._balls = bits, list(map(acb, self.eigensystem.refined(bits).eigenvalues()))
        return self._balls[1]

    @cached_property
    def exact_roots(self) -> list[ExactRoot]:
        """The roots of the characteristic polynomial, for the ties that balls can't decide."""
        factors = characteristic_polynomial(self.matrix).factors()
        return [root for factor, _ in factors for root in roots_of(factor)]


class _Eigenvalue(ExactRoot):
    def __init__(self, spectrum: Spectrum, index: int) -> None:
        self._spectrum, self._index = spectrum, index
        self.is_real = self.ball(0).imag.is_zero()

    @property
    def is_short(self) -> bool:
        return False

    @property
    def degree(self) -> int:
        return int(self._spectrum.matrix.nrows())

    def ball(self, accuracy: int) -> acb:
        return self._spectrum.balls(max(accuracy, BASE_BITS))[self._index]

    @cached_property
    def _algebraic(self) -> ExactRoot:
        candidates = self._spectrum.exact_roots
        for bits in precision_schedule(BASE_BITS, 1 << 20):
            candidates = [root for root in candidates if root.ball(bits).overlaps(self.ball(0))]
            if len(candidates) == 1:
                return candidates[0]
        raise UndecidedError("an eigenvalue could not be assigned to its factor")

    @cached_property
    def factor(self) -> Polynomial:  # type: ignore[override]
        return self._algebraic.factor

    @cached_property
    def exact(self) -> Complex:
        return _deferred(self.ball, lambda: self._algebraic.exact, self.is_real)


def _deferred(
    compute: Callable[[int], acb], resolve: Callable[[], Complex], is_real: bool
) -> Complex:
    real = deferred(lambda bits: compute(bits).real, lambda: resolve().real)
    imag = deferred(lambda bits: compute(bits).imag, lambda: resolve().imag)
    return Complex(real, ZERO if is_real else imag)


class StateModes:
    """The `Modes` of c exp(At) b; or, if `integrated`, of its integral from 0.

    Raises UndecidedError unless every residue is proved not to be zero. `transform` gives the
    same function's exact transform, and is called only for a tie.
    """

    def __init__(
        self,
        spectrum: Spectrum,
        vectors: tuple[fmpq_mat, fmpq_mat],
        integrated: bool,
        transform: Callable[[], Transform],
    ) -> None:
        self._spectrum, (self._b, self._c), self._transform = spectrum, vectors, transform
        self._shift = int(integrated)
        self._states = {0: self._b}
        self._terms: dict[int, list[Term]] = {}
        self.poles = spectrum.poles
        self._least_bits = self._bits_to_tell_from_zero()
        self.polynomial_part = Polynomial([-self._moment(-1)] if integrated else [])
        vanishing = next(k for k in range(spectrum.matrix.nrows()) if self._moment(k))
        self.guard_bits = round_to_limbs(max(0, 3 * vanishing - 24))

    def _bits_to_tell_from_zero(self) -> int:
        for bits in precision_schedule(BASE_BITS, _MAX_BITS):
            if all(term.weights[0].rel_accuracy_bits() > 16 for term in self._terms_at(bits)):
                return bits
        raise UndecidedError("a residue could not be told from zero")

    def _moment(self, power: int) -> Exact:
        """c A^power b."""
        matrix, step = self._spectrum.matrix, 1 if power > 0 else -1
        for k in range(0, power, step):
            if k + step not in self._states:
                state = self._states[k]
                self._states[k + step] = matrix * state if step > 0 else matrix.solve(state)
        moment: Exact = (self._c * self._states[power])[0, 0]
        return moment

    def derivative_at_zero(self, order: int) -> Exact:
        return ZERO if self._shift and not order else self._moment(order - self._shift)

    def terms(self, bits: int) -> list[Term]:
        """The weights have `bits` bits beside the largest, and each is apart from zero."""
        return self._terms_at(max(bits, self._least_bits))

    def _terms_at(self, bits: int) -> list[Term]:
        if bits not in self._terms:
            proof = self._spectrum.eigensystem.refined(bits + _MARGIN_BITS)
            with working_precision(bits + 128):
                residues = proof.residues(arb_mat(self._b), arb_mat(self._c))
                self._terms[bits] = [
                    Term(rate, [residue / rate**self._shift * (1 + isinstance(rate, acb))])
                    for rate, residue in zip(proof.eigenvalues(), residues, strict=True)
                ]
        return self._terms[bits]

    def exact_weights(self, pole: Pole) -> list[Complex]:
        index, is_real = self.poles.index(pole), pole.root.is_real

        def weight(bits: int) -> acb:
            return acb(self.terms(round_to_limbs(bits))[index].weights[0]) / (1 if is_real else 2)

        def closed_form() -> Complex:
            transform, s = self._transform(), pole.root.exact
            return transform.numerator.taylor(s, 1)[0] / transform.denominator.taylor(s, 2)[1]

        return [_deferred(weight, closed_form, is_real)]
