"""Putting one claim at a time against the truth, and keeping the findings."""

from __future__ import annotations

import decimal
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from extremal.checker.arithmetic.functions import imaginary_part
from extremal.checker.arithmetic.lazy import Lazy, NoExactFormError
from extremal.checker.claims.entry import Extended, StoredValue
from extremal.checker.verdicts import Finding, VerificationVerdict
from extremal.checker.workspace import (
    ROUGH_BITS,
    ImpreciseError,
    InconclusiveError,
    attempt,
    current,
)

_STEPS_FOR_A_SIGN = 100_000
_TYPE_NAMES = {
    bool: "true or false",
    int: "a whole number",
    str: "a word",
    list: "a list",
    dict: "an object",
}


class RefutedError(Exception):
    """The claim at `entry` is proved false. `truth` is shown after the message."""

    def __init__(self, entry: StoredValue, message: str, truth: Extended | None = None) -> None:
        super().__init__(message)
        self.entry, self.message, self.truth = entry, message, truth


def compare(a: Extended, b: Extended, bits: int = ROUGH_BITS) -> int:
    if isinstance(a, Lazy) and isinstance(b, Lazy):
        return a.compare(b, bits)
    x, y = (0.0 if isinstance(z, Lazy) else z for z in (a, b))
    return (x > y) - (x < y)


def shown(x: Extended, digits: int) -> str:
    """For messages only."""
    if not isinstance(x, Lazy):
        return str(x)
    with suppress(InconclusiveError, ArithmeticError):
        if not x.sign():
            return "0"
        ball = x.accurate(current().bits)
        with decimal.localcontext(
            prec=digits + 10, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN
        ) as context:
            value = Decimal(ball.re) * Decimal(2) ** ball.exp
            context.prec = digits
            value = value.normalize()
            return f"{value:f}" if -6 < value.adjusted() < digits else f"{value:e}"
    return "another number"


class Audit:
    """The checks on one record. In one that isn't `certified`, null is no claim, nor is width."""

    def __init__(self, record: StoredValue, digits: int, findings: list[Finding]) -> None:
        self.record, self.problem, self.digits = record, record["problem"], digits
        self.certified = record["status"].value == "certified"
        self.findings = findings
        self._steps = current().steps_left

    def claim(self, entry: StoredValue, check: Callable[[StoredValue], object]) -> None:
        """Run one check on a budget of its own."""
        if entry.is_null and not self.certified:
            return
        current().steps_left = self._steps
        try:
            check(entry)
        except RefutedError as error:
            current().steps_left = self._steps
            tail = "" if error.truth is None else f" {shown(error.truth, min(self.digits + 5, 60))}"
            self.findings.append(
                Finding(error.entry.path, VerificationVerdict.REFUTED, error.message + tail)
            )
            entry.close()
        except (InconclusiveError, ImpreciseError, NoExactFormError, RecursionError) as error:
            reason = (
                str(error) if isinstance(error, InconclusiveError) else "beyond the checker's means"
            )
            self.findings.append(Finding(entry.path, VerificationVerdict.UNCONFIRMED, reason))
            entry.close()

    def quantity(self, entry: StoredValue, truth: Callable[[], Extended | None]) -> None:
        self.claim(entry, lambda _: self.encloses(entry, truth()))

    def quantities(self, entry: StoredValue, truth: Callable[[], Sequence[Lazy] | None]) -> None:
        def check(_: StoredValue) -> None:
            if (truths := truth()) is None:
                self.equals(entry, None)
            else:
                self.encloses_each(entry, truths)

        self.claim(entry, check)

    def exists(self, entry: StoredValue, truth: bool) -> bool:
        """Whether there is an object to look into. It must be null exactly if there is none."""
        if entry.is_null == truth and (self.certified or not truth):
            raise RefutedError(entry, "it is null, but exists" if truth else "it does not exist")
        return not entry.is_null

    def nested(self, entry: StoredValue, keys: set[str] | None = None) -> Audit:
        """For a whole result inside this one. `keys` are those that its problem may have."""
        self.exists(entry, True)
        inner = Audit(entry, self.digits, self.findings)
        self.equals(entry["format"], 1)
        self.equals(inner.problem["digits"], self.digits)
        if self.certified:
            self.equals(entry["status"], "certified")
        if keys and not inner.problem.value.keys() <= keys | {"task", "digits"}:
            raise InconclusiveError("the checker doesn't know a key of its problem")
        for remark in (inner.problem, entry.get("reasons")):
            remark.close()
        return inner

    def fact(self, entry: StoredValue, truth: Callable[[], object]) -> None:
        self.claim(entry, lambda _: self.equals(entry, truth()))

    def equals(self, entry: StoredValue, truth: object) -> None:
        if not entry.is_null and truth is not None and type(entry.value) is not type(truth):
            raise entry.malformed(f"must be {_TYPE_NAMES[type(truth)]}")
        if entry.value != truth:
            words = {"None": "null", "True": "true", "False": "false"}
            said, right = (words.get(str(x), str(x)[:40]) for x in (entry.value, truth))
            raise RefutedError(entry, f"it is {right}, not {said}")
        entry.close()

    def listed(self, entry: StoredValue, count: int) -> list[StoredValue]:
        if entry.is_null or len(entry.items()) != count:
            found = "null" if entry.is_null else len(entry.items())
            raise RefutedError(entry, f"the number of entries should be {count}, not {found}")
        return entry.items()

    def encloses(self, entry: StoredValue, truth: Extended | None) -> None:
        """`truth` is None for a quantity that doesn't exist."""
        if entry.is_null:
            if truth is not None and self.certified:
                raise RefutedError(entry, "it is null, but exists and is", truth)
            return
        low, high = entry.ends
        if truth is None:
            if self.certified or high != math.inf:
                raise RefutedError(entry, "the quantity does not exist")
            return
        bits = current().bits
        above = compare(truth, low, bits)
        is_point = entry["lo"].value == entry["hi"].value
        if above < 0 or (above if is_point else compare(truth, high, bits)) > 0:
            raise RefutedError(entry, "the enclosure misses the true value,", truth)
        if self.certified and not is_point and not self.is_tight(low, high):
            raise RefutedError(entry, f"it is certified, but too wide for {self.digits} digits")
        if self.certified and not is_point and _holds_zero(low, high):
            assert isinstance(truth, Lazy)
            with attempt(_STEPS_FOR_A_SIGN):
                if truth.sign():
                    raise RefutedError(entry, "it is certified, but has no digit of", truth)
        if not (double := entry.get("double")).is_null:
            check_double(double, truth)
        elif "double" in entry and _rounds_to_one_double(entry):
            raise RefutedError(double, "it is null, but both ends round to one double")

    def is_tight(self, low: Extended, high: Extended) -> bool:
        if not isinstance(low, Lazy) or not isinstance(high, Lazy):
            return False
        size = high if low.sign() > 0 else -low if high.sign() < 0 else Lazy.of(1)
        return (high - low).compare(size * Fraction(1, 10**self.digits)) <= 0

    def encloses_each(self, entry: StoredValue, truths: Sequence[Lazy]) -> None:
        for item, truth in zip(self.listed(entry, len(truths)), truths, strict=True):
            self.encloses(item, truth)

    def encloses_each_complex(self, entry: StoredValue, truths: Sequence[Lazy]) -> None:
        for item, truth in zip(self.listed(entry, len(truths)), truths, strict=True):
            self.encloses_complex(item, truth)

    def encloses_complex(self, entry: StoredValue, truth: Lazy, is_real: bool = False) -> None:
        self.encloses(entry["re"], truth if is_real else truth.real)
        self.encloses(entry["im"], Lazy() if is_real else imaginary_part(truth))


def _holds_zero(low: Extended, high: Extended) -> bool:
    return compare(low, Lazy()) <= 0 <= compare(high, Lazy())


def _rounds_to_one_double(entry: StoredValue) -> bool:
    low, high = (float(entry[end].value) for end in ("lo", "hi"))
    return low == high and math.isfinite(low)


def check_double(entry: StoredValue, truth: Extended) -> None:
    if type(entry.value) not in (int, float, Decimal):
        raise entry.malformed("must be a number")
    double = float(Decimal(entry.value))
    if math.isfinite(double):
        is_even = not Fraction(double) / Fraction(math.ulp(double)) % 2
        for side in (-1, 1):
            neighbour = math.nextafter(double, side * math.inf)
            beyond = Fraction(neighbour) if math.isfinite(neighbour) else Fraction(side << 1024)
            past = side * compare(truth, Lazy.of((Fraction(double) + beyond) / 2), current().bits)
            if past > 0 or (past == 0 and not is_even):
                break
        else:
            return
    raise RefutedError(entry, "it is not the double nearest to", truth)
