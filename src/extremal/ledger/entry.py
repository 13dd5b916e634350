"""An entry of the ledger: a claim in words, and the function that gathers its evidence."""

from collections.abc import Callable
from dataclasses import dataclass, field

from extremal.ledger.evidence import ClaimEvidence, Evidence, Lemmas
from extremal.ledger.symbols import Symbols
from extremal.numbers.precision import BASE_BITS, working_precision

Gather = Callable[[ClaimEvidence, Symbols], None]


@dataclass(frozen=True, repr=False)
class Wording:
    """A claim in words.

    `places` are the theorems, figures and passages that it covers besides its `equations`.
    `quotation` is the paper's own wording, with its formulas in plain text. `reading` is set where
    the passage has two readings and the verdict is that of only one; it says which.
    """

    id: str
    paper: str
    equations: tuple[int, ...]
    places: tuple[str, ...]
    statement: str
    hypotheses: str
    correction: str | None
    note: str | None
    quotation: str | None = field(default=None, kw_only=True)
    reading: str | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Entry(Wording):
    """It has no verdict: that is computed from `evidence()`."""

    gather: Gather
    every_n: bool

    def evidence(self, lemmas: Lemmas) -> list[Evidence]:
        """Run it all. `lemmas` keeps what the entries of one run share."""
        with working_precision(2 * BASE_BITS):
            case = ClaimEvidence(lemmas)
            self.gather(case, case.symbols)
        return case.evidence


ENTRIES: list[Entry] = []


def read_places(text: str) -> tuple[tuple[int, ...], tuple[str, ...]]:
    """The equation numbers in a list, and its other places.

    >>> read_places("Theorem 1, 13-15, 18")
    ((13, 14, 15, 18), ('Theorem 1',))
    """
    numbers: list[int] = []
    places = []
    for part in text.split(", "):
        if part[0].isdigit():
            first, _, last = part.partition("-")
            numbers += range(int(first), int(last or first) + 1)
        else:
            places.append(part)
    return tuple(numbers), tuple(places)


def claim(
    paper: str,
    where: str,
    statement: str,
    given: str,
    correction: str | None = None,
    note: str | None = None,
    *,
    quotation: str | None = None,
    reading: str | None = None,
    every_n: bool = False,
) -> Callable[[Gather], Gather]:
    """Enter a claim. Its id, which never changes, is the paper and the function's name.

    `every_n` says that the theorems cited from General.v cover the whole statement.
    """

    def enter(gather: Gather) -> Gather:
        name = f"{paper}/{gather.__name__.replace('_', '-')}"
        equations, places = read_places(where)
        words = (name, paper, equations, places, statement, given, correction, note)
        ENTRIES.append(Entry(*words, gather, every_n, quotation=quotation, reading=reading))
        return gather

    return enter
