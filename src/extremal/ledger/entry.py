"""An entry of the ledger: a claim in words, and the function that gathers its evidence."""

from collections.abc import Callable
from dataclasses import dataclass

from extremal.ledger.evidence import Case, Evidence, Lemmas
from extremal.ledger.symbols import Symbols
from extremal.numbers.precision import BASE_BITS, working_precision

Gather = Callable[[Case, Symbols], None]


@dataclass(frozen=True, repr=False)
class Wording:
    """`places` are the theorems, figures and passages that it covers besides its `equations`."""

    id: str
    paper: str
    equations: tuple[int, ...]
    places: tuple[str, ...]
    statement: str
    hypotheses: str
    correction: str | None
    note: str | None


@dataclass(frozen=True)
class Entry(Wording):
    """It has no verdict: that is computed from `evidence()`."""

    gather: Gather

    def evidence(self, lemmas: Lemmas) -> list[Evidence]:
        """Run it all. `lemmas` keeps what the entries of one run share."""
        with working_precision(2 * BASE_BITS):
            case = Case(lemmas)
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
) -> Callable[[Gather], Gather]:
    """Enter a claim. Its id, which never changes, is the paper and the function's name."""

    def enter(gather: Gather) -> Gather:
        name = f"{paper}/{gather.__name__.replace('_', '-')}"
        equations, places = read_places(where)
        ENTRIES.append(
            Entry(name, paper, equations, places, statement, given, correction, note, gather)
        )
        return gather

    return enter
