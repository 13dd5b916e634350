"""The kinds of evidence, how each is run, and the verdict that follows from the outcomes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import Any, TypeAlias

from flint import fmpq

from extremal.errors import UndecidedError
from extremal.ledger.symbolic import Symbolic
from extremal.ledger.symbols import Symbols
from extremal.numbers.real import Real, sign
from extremal.results.enclosing import enclose
from extremal.results.enclosure import Enclosure
from extremal.results.serializer import Serializable
from extremal.theory.scalars import is_zero

# The papers compute with ten digits, and lose up to four of them to rounding on the way.
_PRINTED_TOLERANCE = Fraction(1, 10**6)
_SHOWN_DIGITS = 10
# Evidence that is run for these orders only says so in these words.
LOW_ORDERS = "n = 2 to 5"
BEYOND_LOW_ORDERS = "the same for every n"


class ClaimVerdict(StrEnum):
    HOLDS = "holds"
    MISPRINT = "misprint"
    CONDITIONAL = "conditional"
    FAILS = "fails"
    UNREADABLE = "unreadable"  # the scan is damaged, so the printed formula was not judged


class Support(StrEnum):
    """How far a machine has checked what a verdict rests on."""

    IN_FULL = "in full"  # a claim about one order or one example, or a counterexample
    EVERY_N = "for every n"
    LOW_ORDERS = "for n up to 5"
    WRITTEN = "written proof"  # some step is not machine-checked at any order


class About(StrEnum):
    """Which statement a piece of evidence is about."""

    PRINTED = "printed"  # the statement as it stands in the text at hand
    CORRECTED = "corrected"  # the same with a symbol or digit put right
    RESTRICTED = "restricted"  # the same under a further hypothesis
    PREMISE = "premise"  # a counterexample meets the hypotheses
    INSTEAD = "instead"  # what is true in the place of a statement that fails


class EvidenceKind(StrEnum):
    IDENTITY = "identity"
    ENCLOSURE = "enclosure"
    COQ = "coq"
    WRITTEN = "written"
    UNREADABLE = "unreadable"


@dataclass(frozen=True, slots=True)
class Evidence(Serializable):
    """`what` was put to the test, and was proved `true` or proved false (None: can't be read).

    `detail` has the values found, or for Coq and written proofs, the file and the names in it.
    """

    about: About
    kind: EvidenceKind
    what: str
    true: bool | None
    detail: str = ""


def verdict_of(evidence: Iterable[Evidence]) -> ClaimVerdict:
    """The verdict that the outcomes support. UndecidedError if they support none."""
    listed = list(evidence)
    printed = [piece for piece in listed if piece.about is About.PRINTED]
    others = {piece.about for piece in listed} - {About.PRINTED}
    for piece in listed:
        if piece.about is not About.PRINTED and not piece.true:
            raise UndecidedError(f"this is false: {piece.what} ({piece.detail})")
    # A written proof is cited, not checked, so it decides nothing.
    legible = [
        piece
        for piece in printed
        if piece.kind not in (EvidenceKind.UNREADABLE, EvidenceKind.WRITTEN)
    ]
    if not legible:
        if About.CORRECTED in others and any(
            piece.kind is EvidenceKind.UNREADABLE for piece in printed
        ):
            return ClaimVerdict.UNREADABLE
        raise UndecidedError("there is no checked evidence about the printed statement")
    if all(piece.true for piece in legible):
        if others:
            raise UndecidedError("the printed statement holds, and yet it has a correction")
        return ClaimVerdict.HOLDS
    if About.CORRECTED in others:
        return ClaimVerdict.MISPRINT
    # Coq is a second opinion. No verdict waits for it, so all can be checked without it.
    machine = (EvidenceKind.IDENTITY, EvidenceKind.ENCLOSURE)
    if not any(piece.true is False and piece.kind in machine for piece in printed):
        raise UndecidedError("there is neither a counterexample nor a corrected form")
    return ClaimVerdict.CONDITIONAL if About.RESTRICTED in others else ClaimVerdict.FAILS


def support_of(evidence: Iterable[Evidence], every_n: bool) -> Support:
    """The weakest link of a verdict. What is true `instead` is no part of the verdict."""
    needed = [piece for piece in evidence if piece.about is not About.INSTEAD]
    written = [piece for piece in needed if piece.kind is EvidenceKind.WRITTEN]
    if every_n:
        if written or not any(piece.detail.startswith("General.v") for piece in needed):
            raise UndecidedError("it is not proved in Coq for every n")
        return Support.EVERY_N
    if any(piece.what != BEYOND_LOW_ORDERS for piece in written):
        return Support.WRITTEN
    is_general = written or any(LOW_ORDERS in piece.what for piece in needed)
    return Support.LOW_ORDERS if is_general else Support.IN_FULL


def _flat(values: Any) -> Iterator[Any]:
    if isinstance(values, list | tuple):
        for value in values:
            yield from _flat(value)
    else:
        yield values


def _pairs(left: Any, right: Any) -> list[tuple[Any, Any]]:
    """Entry by entry. A lone 0 on the right stands for as many as are needed."""
    lefts = list(_flat(left))
    if not lefts:
        raise ValueError("there is nothing to compare")
    rights = [0] * len(lefts) if isinstance(right, int) and right == 0 else list(_flat(right))
    return list(zip(lefts, rights, strict=True))


def _enclosure(value: Any) -> Enclosure:
    if isinstance(value, Fraction | int):
        value = fmpq(*value.as_integer_ratio())
    return enclose(value, 30) if isinstance(value, fmpq | Real) else value


def _shown(values: Any) -> str:
    return ", ".join(_enclosure(value).text(_SHOWN_DIGITS) for value in _flat(values))


class EvidenceRecorder:
    """Runs tests of one statement. Tests with the same words count as one piece of evidence."""

    def __init__(self, about: About, case: ClaimEvidence) -> None:
        self._about, self._case = about, case
        self._symbols, self._found = case.symbols, case.evidence

    def include(self, lemma: Lemma) -> None:
        """Tests that several claims share. They are run once, with symbols of their own."""
        lemmas = self._case.lemmas
        if lemma not in lemmas:
            apart = ClaimEvidence(lemmas)
            lemma(apart.printed, apart.symbols)
            lemmas[lemma] = apart.evidence
        self._found += [replace(piece, about=self._about) for piece in lemmas[lemma]]

    def _note(self, kind: EvidenceKind, what: str, true: bool | None, detail: str = "") -> None:
        new = Evidence(self._about, kind, what, true, detail)
        for place, old in enumerate(self._found):
            if replace(old, true=true, detail=detail) == new:
                if old.true and not true:
                    self._found[place] = new
                elif old.true and detail:
                    self._found[place] = replace(old, detail=f"{old.detail}; {detail}")
                return
        self._found.append(new)

    def identity(self, what: str, left: Any, right: Any) -> None:
        """Two symbolic values, or lists of them, are identical, or differ at the sample point."""
        lift = self._symbols.field.lift
        differences = [lift(a) - lift(b) for a, b in _pairs(left, right)]
        wrong = next((d for d in differences if not d.is_zero()), None)
        detail = "" if wrong is None else self._counterexample(what, wrong)
        self._note(EvidenceKind.IDENTITY, what, wrong is None, detail)

    def _counterexample(self, what: str, difference: Symbolic) -> str:
        if difference.sample().contains(0):
            raise UndecidedError(f"neither proved nor refuted at the sample point: {what}")
        made = self._symbols.field.made
        point = self._symbols.point.items()
        used = [f"{n} = {x}" for n, x in sorted(point) if not difference.diff(made[n]).is_zero()]
        return f"the sides differ at {', '.join(used)}" if used else "the sides differ"

    def equal(self, what: str, left: Any, right: Any) -> None:
        """Exact numbers or enclosures are proved equal, or proved different."""
        pairs = _pairs(left, right)
        true = all(_are_equal(a, b) for a, b in pairs)
        detail = _shown(left) + ("" if true else f" against {_shown(right)}")
        self._note(EvidenceKind.ENCLOSURE, what, true, detail)

    def below(self, what: str, left: Any, right: Any) -> None:
        """One exact number or enclosure is proved less than another, or proved not to be."""
        is_exact = all(isinstance(x, fmpq | Real | int) for x in (left, right))
        true = (
            sign(right - left + fmpq(0)) > 0 if is_exact else _enclosure(left) < _enclosure(right)
        )
        self._note(EvidenceKind.ENCLOSURE, what, true, f"{_shown(left)} against {_shown(right)}")

    def digits(self, what: str, printed: str, values: Any) -> None:
        """Printed decimals are right to their last place, or to one part in a million."""
        pairs = _pairs([Decimal(text) for text in printed.split(",")], values)
        true = all(_agrees(text, _enclosure(value)) for text, value in pairs)
        self._note(EvidenceKind.ENCLOSURE, f"{what}: {printed}", true, _shown(values))

    def answer(self, what: str, found: object, allowed: Sequence[object]) -> None:
        """A certified answer that isn't a number, such as a list of kinds, is one of these."""
        detail = ", ".join(map(str, _flat(found))) or "none"
        self._note(EvidenceKind.ENCLOSURE, what, found in allowed, detail)

    def coq(self, what: str, file: str, theorems: Sequence[str], true: bool = True) -> None:
        """Theorems that prove `what`, or with `true=False`, refute it. They are compiled apart."""
        self._note(EvidenceKind.COQ, what, true, f"{file}.v: {' '.join(theorems)}")

    def every_n(self, what: str, *theorems: str) -> None:
        self.coq(f"{what}, for every n", "General", theorems)

    def written_for_every_n(self, heading: str) -> None:
        """A written proof of what the tests before it have shown for the low orders."""
        self.written(BEYOND_LOW_ORDERS, heading)

    def written(self, what: str, heading: str) -> None:
        self._note(EvidenceKind.WRITTEN, what, True, f"general.md: {heading}")

    def unreadable(self, what: str) -> None:
        self._note(EvidenceKind.UNREADABLE, what, None)


def _are_equal(a: Any, b: Any) -> bool:
    if not (isinstance(a, Enclosure | Fraction) or isinstance(b, Enclosure | Fraction)):
        return is_zero(a - b + fmpq(0))
    a, b = _enclosure(a), _enclosure(b)
    if a.overlaps(b) and not (a.is_exact and b.is_exact):
        raise UndecidedError(f"{a} and {b} are neither proved equal nor apart")
    return bool(a.overlaps(b))


def _agrees(printed: Decimal, value: Enclosure) -> bool:
    stated, last_place = Fraction(printed), int(printed.as_tuple().exponent)
    room = max(abs(stated) * _PRINTED_TOLERANCE, Fraction(10) ** last_place * (last_place < -2))
    return value >= stated - room and value <= stated + room


Lemma: TypeAlias = Callable[[EvidenceRecorder, Symbols], None]
Lemmas: TypeAlias = dict[Lemma, list[Evidence]]


class ClaimEvidence:
    """The evidence for one claim, as it is gathered."""

    def __init__(self, lemmas: Lemmas) -> None:
        self.symbols, self.lemmas = Symbols(), lemmas
        self.evidence: list[Evidence] = []
        self.printed = EvidenceRecorder(About.PRINTED, self)
        self.corrected = EvidenceRecorder(About.CORRECTED, self)
        self.restricted = EvidenceRecorder(About.RESTRICTED, self)
        self.premise = EvidenceRecorder(About.PREMISE, self)
        self.instead = EvidenceRecorder(About.INSTEAD, self)
