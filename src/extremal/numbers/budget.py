"""What one question may cost. Work is counted, not timed, so answers are reproducible."""

from __future__ import annotations

from extremal.errors import UndecidedError
from extremal.numbers.precision import bits_for, round_to_limbs

_WORK = 3_000_000  # a unit is about a microsecond
_BITS = 2048
_MOST_INPUT_BITS = 1 << 15


class Budget:
    """`bits` is the precision at which a tie or a tangency is given up; `work` counts down."""

    __slots__ = ("_allowance", "bits", "work")

    def __init__(self, bits: int, work: float) -> None:
        self.bits = bits
        self.work = self._allowance = work

    @staticmethod
    def for_problem(order: int, input_bits: int, digits: int, effort: float = 1) -> Budget:
        # Telling apart what the input's last digit tells apart takes about twice its length.
        bits = (
            _BITS + 32 * order + min(4 * input_bits, _MOST_INPUT_BITS) + bits_for(min(digits, 1000))
        )
        return Budget(
            max(64, round_to_limbs(int(bits * effort**0.5))), _WORK * effort * (1 + order / 10)
        )

    def renewed(self, extra_work: float = 0) -> Budget:
        """A full budget of the same size, for another question."""
        return Budget(self.bits, self._allowance + extra_work)

    def spend(self, operations: float, bits: int = 0) -> None:
        self.work -= operations * (1 + (bits / 768) ** 1.6)
        if self.work < 0:
            raise UndecidedError("the work budget ran out")
