"""Claims about roots and what belongs to each, in whatever order a record lists them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from extremal.checker.arithmetic.functions import imaginary_part
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.roots import IsolatedRoot
from extremal.checker.claims.audit import Audit, RefutedError
from extremal.checker.claims.entry import StoredValue
from extremal.checker.signals.exponential_polynomial import ModalTerm
from extremal.checker.workspace import ROUGH_BITS

_Truth = TypeVar("_Truth")


@dataclass(frozen=True, eq=False)
class SignedRoot:
    """A root, or with `side` -1 its conjugate, and the numbers that go with the root."""

    root: IsolatedRoot
    side: int
    multiplicity: int
    numbers: Sequence[Lazy] = ()

    @property
    def value(self) -> Lazy:
        return self.root.value if self.side > 0 else self.root.value.conjugate()

    def check_root(self, audit: Audit, entry: StoredValue) -> None:
        audit.encloses(entry["re"], self.root.real)
        audit.encloses(entry["im"], self.root.imag * self.side)

    def check_number(self, audit: Audit, entry: StoredValue, index: int) -> None:
        number = self.numbers[index]
        audit.encloses(entry["re"], number if self.root.is_real else number.real)
        audit.encloses(
            entry["im"], Lazy() if self.root.is_real else imaginary_part(number) * self.side
        )

    def may_be(self, entry: StoredValue) -> bool:
        return may_hold(entry["re"], self.root.real) and may_hold(
            entry["im"], self.root.imag * self.side
        )


def with_conjugates(
    root: IsolatedRoot, multiplicity: int, numbers: Sequence[Lazy] = ()
) -> list[SignedRoot]:
    return [
        SignedRoot(root, side, multiplicity, numbers)
        for side in ((1,) if root.is_real else (1, -1))
    ]


def may_hold(entry: StoredValue, truth: Lazy) -> bool:
    """A quick test. It fails only for an enclosure that is proved to miss by some way."""
    ball = truth.ball(ROUGH_BITS)
    slack = ball.shifted(-20)
    return not any(
        isinstance(end, Lazy) and (end.ball(ROUGH_BITS) - ball).widened(slack).sign() == side
        for end, side in zip(entry.ends, (1, -1), strict=True)
    )


def check_roots(audit: Audit, entry: StoredValue, roots: list[tuple[IsolatedRoot, int]]) -> None:
    """A list of {root, multiplicity}."""
    check_poles(audit, entry, [pole for pair in roots for pole in with_conjugates(*pair)])


def each_root(roots: list[tuple[IsolatedRoot, int]]) -> list[SignedRoot]:
    """Each as often as it occurs."""
    return [pole for root, count in roots for pole in with_conjugates(root, count) * count]


def check_plain_roots(
    audit: Audit, entry: StoredValue, roots: list[tuple[IsolatedRoot, int]]
) -> list[SignedRoot]:
    """A list of complex numbers. The roots are returned in its order."""
    truths = each_root(roots)
    claims = audit.listed(entry, len(truths))
    return pair_up(
        claims,
        truths,
        lambda k, root: root.may_be(claims[k]),
        lambda k, root: root.check_root(audit, claims[k]),
    )


def check_modes(audit: Audit, entry: StoredValue, modes: list[ModalTerm]) -> None:
    poles = (with_conjugates(mode.root, mode.degree + 1, mode.coefficients) for mode in modes)
    check_poles(audit, entry, [pole for pair in poles for pole in pair])


def check_poles(audit: Audit, entry: StoredValue, poles: list[SignedRoot]) -> None:
    claims = audit.listed(entry, len(poles))

    def check(index: int, pole: SignedRoot) -> None:
        pole.check_root(audit, claims[index]["root"])
        audit.equals(claims[index]["multiplicity"], pole.multiplicity)
        if pole.numbers:
            for k, item in enumerate(
                audit.listed(claims[index]["coefficients"], len(pole.numbers))
            ):
                pole.check_number(audit, item, k)

    pair_up(claims, poles, lambda index, pole: pole.may_be(claims[index]["root"]), check)


def check_real_form(audit: Audit, entry: StoredValue, modes: list[ModalTerm]) -> None:
    """Terms A(t) e^(st) and e^(alpha t) (B(t) cos(omega t) + C(t) sin(omega t))."""
    claims = audit.listed(entry, len(modes))

    def may_be(index: int, mode: ModalTerm) -> bool:
        claim, root = claims[index], mode.root
        if "s" in claim:
            return root.is_real and may_hold(claim["s"], root.real)
        return (
            not root.is_real
            and may_hold(claim["alpha"], root.real)
            and may_hold(claim["omega"], root.imag)
        )

    def check(index: int, mode: ModalTerm) -> None:
        claim = claims[index]
        if mode.root.is_real:
            audit.encloses(claim["s"], mode.root.real)
            audit.encloses_each(claim["A"], mode.coefficients)
        else:
            audit.encloses(claim["alpha"], mode.root.real)
            audit.encloses(claim["omega"], mode.root.imag)
            audit.encloses_each(claim["B"], [c.real * 2 for c in mode.coefficients])
            audit.encloses_each(claim["C"], [imaginary_part(c) * -2 for c in mode.coefficients])

    pair_up(claims, modes, may_be, check)


def pair_up(
    claims: Sequence[StoredValue],
    truths: Sequence[_Truth],
    may_be: Callable[[int, _Truth], bool],
    check: Callable[[int, _Truth], None],
) -> list[_Truth]:
    """Give each claim, known by its index, a truth of its own. There are as many of each.

    Roots that are closer than the digits shown fit each other's enclosures, so this is a matching.
    """
    fits: list[list[int]] = []
    for index, claim in enumerate(claims):
        fits.append([])
        errors = []
        for k, truth in enumerate(truths):
            try:
                if may_be(index, truth):
                    check(index, truth)
                    fits[index].append(k)
            except RefutedError as error:
                errors.append(error)
        if not fits[index]:
            raise errors[0] if len(errors) == 1 else RefutedError(claim, "no root fits this entry")
    holder: dict[int, int] = {}

    def place(index: int, tried: set[int]) -> bool:
        for k in fits[index]:
            if k not in tried:
                tried.add(k)
                if k not in holder or place(holder[k], tried):
                    holder[k] = index
                    return True
        return False

    for index, claim in enumerate(claims):
        if not place(index, set()):
            raise RefutedError(claim, "it repeats another entry, so one is missing")
    return [truths[k] for k in sorted(holder, key=holder.__getitem__)]
