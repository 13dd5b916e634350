"""Many records: which to check, in which process, and the summary."""

import hashlib
import heapq
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from extremal.checker import files
from extremal.checker.claims.record import check_record
from extremal.checker.files import Source
from extremal.checker.verdicts import Finding, RecordReport, VerificationVerdict
from extremal.checker.workspace import BadRecordError
from extremal.parallel import ProcessPool, in_order

_MARKER = ".unfinished"
_BATCH = 8  # records sent to a worker at once
_BATCHES_AHEAD = 64  # for each worker, so that one slow record doesn't idle the others


class Selection:
    """The records in these files and folders, or a seeded sample of them.

    The files are read once here, so that a bad one is refused before any work is done.
    """

    def __init__(
        self, paths: Sequence[tuple[Path, str]], sample: int | None = None, seed: int = 0
    ) -> None:
        """Each path comes with the name to report it by."""
        self.files: list[tuple[Path, str]] = []
        self.ignored: list[str] = []
        self.faults: list[RecordReport] = []  # of a file as a whole
        markers = []
        for path, name in paths:
            if path.is_dir():
                results, others = files.results_in(path)
                if not results:
                    raise BadRecordError(f"{name} holds no results files (.jsonl, .json or .csv)")
                self.files += [(result, str(result)) for result in results]
                self.ignored += map(str, others)
                markers += sorted(path.rglob(f"*{_MARKER}"))
            else:
                self.files.append((path, name))
        for path, _ in self.files:
            markers += [Path(f"{place}{_MARKER}") for place in (path, path.resolve())]
        for marker in {m.resolve(): m for m in reversed(markers) if m.exists()}.values():
            reason = f"{marker.name} lies beside it, so `generate` has not finished writing it"
            name = str(marker).removesuffix(_MARKER)
            self._fault(name, 0, None, VerificationVerdict.UNCONFIRMED, reason)
        self.available = sum(self._count(path, name) for path, name in self.files)
        if not self.available:
            raise BadRecordError(f"{paths[0][1]} holds no records")
        self.count = min(sample or self.available, self.available)
        self._chosen = None
        if self.count < self.available:
            # A hash, unlike `random`, is promised to stay the same in every Python.
            order = (
                (hashlib.sha256(b"%d %d" % (seed, k)).digest(), k) for k in range(self.available)
            )
            self._chosen = {k for _, k in heapq.nsmallest(self.count, order)}

    def _fault(
        self, file: str, line: int, name: str | None, verdict: VerificationVerdict, reason: str
    ) -> None:
        self.faults.append(RecordReport(file, line, name, (Finding("", verdict, reason),)))

    def _count(self, path: Path, file: str) -> int:
        """The number of records. Ids are compared here, so that a sample misses no repeat."""
        count, lines = 0, dict[str, int]()
        for source in files.sources(path, file):
            count += 1
            with suppress(BadRecordError):
                if (name := _id_of(source.decode())) in lines:
                    reason = f"the id is already used on line {lines[name]}"
                    self._fault(file, source.line, name, VerificationVerdict.UNREADABLE, reason)
                elif name is not None:
                    lines[name] = source.line
        return count

    def _all(self) -> Iterator[Source]:
        for path, name in self.files:
            yield from files.sources(path, name)

    def __iter__(self) -> Iterator[Source]:
        return (s for k, s in enumerate(self._all()) if self._chosen is None or k in self._chosen)


def _id_of(record: object) -> str | None:
    name = record.get("id") if isinstance(record, dict) else None
    return None if name is None else str(name)


def _check(source: Source, effort: float) -> RecordReport:
    try:
        record = source.decode()
    except BadRecordError as error:
        return RecordReport(
            source.file,
            source.line,
            None,
            (Finding("", VerificationVerdict.UNREADABLE, str(error)),),
        )
    try:
        findings = tuple(check_record(record, effort))
    except Exception as error:  # one record must not cost the others
        reason = f"internal error, please report it: {error!r}"
        findings = (Finding("", VerificationVerdict.UNCONFIRMED, reason),)
    is_undecided = isinstance(record, dict) and record.get("status") == "undecided"
    return RecordReport(source.file, source.line, _id_of(record), findings, is_undecided)


def outcomes(selection: Selection, jobs: int = 1, effort: float = 1) -> Iterator[RecordReport]:
    """One for each record, in the order of the files."""
    check, jobs = partial(_check, effort=effort), min(jobs, selection.count)
    if jobs == 1:
        yield from map(check, selection)
        return
    size = max(1, min(_BATCH, selection.count // (4 * jobs)))
    with closing(ProcessPool(jobs)) as pool:
        yield from in_order(check, selection, pool, size, _killed_its_worker, _BATCHES_AHEAD)


def _killed_its_worker(source: Source) -> RecordReport:
    finding = Finding("", VerificationVerdict.UNCONFIRMED, "every worker that checked it died")
    return RecordReport(source.file, source.line, None, (finding,))


@dataclass
class Summary:
    """`records` are those that are not confirmed, and `faults` concern whole files."""

    available: int
    ignored: list[str]
    faults: list[RecordReport]
    undecided: int = 0  # of the confirmed records
    counts: Counter[VerificationVerdict] = field(default_factory=Counter)
    records: list[RecordReport] = field(default_factory=list)

    def add(self, found: Iterable[RecordReport]) -> None:
        for outcome in found:
            self.counts[outcome.verdict] += 1
            if outcome.findings:
                self.records.append(outcome)
            else:
                self.undecided += outcome.is_undecided

    @property
    def verdict(self) -> VerificationVerdict:
        """Skipped rows claim nothing, so they count only if there is nothing else."""
        verdicts = (
            verdict for verdict in self.counts if verdict is not VerificationVerdict.SKIPPED
        )
        order = list(VerificationVerdict).index
        gravest = max(verdicts, key=order, default=VerificationVerdict.UNCONFIRMED)
        return max([gravest, *(fault.verdict for fault in self.faults)], key=order)

    def to_json(self) -> dict[str, Any]:
        return {
            "status": self.verdict.value,
            "reasons": list(self._lines()),
            "available": self.available,
            "checked": self.counts.total(),
            **{verdict.value: self.counts[verdict] for verdict in VerificationVerdict},
            "records": [outcome.to_json() for outcome in self.records],
            "undecided": self.undecided,
            "faults": [fault.to_json() for fault in self.faults],
            "ignored": self.ignored,
        }

    def _lines(self) -> Iterator[str]:
        for outcome in (*self.records, *self.faults):
            name = "" if outcome.id is None else f" ({outcome.id})"
            place = outcome.file + (f":{outcome.line}{name}" if outcome.line else "")
            for finding in outcome.findings:
                claim = finding.claim and f"{finding.claim}: "
                yield _printable(f"{place}: {finding.verdict}: {claim}{finding.reason}")

    def __str__(self) -> str:
        always, checked = (
            (
                VerificationVerdict.CONFIRMED,
                VerificationVerdict.UNCONFIRMED,
                VerificationVerdict.REFUTED,
            ),
            self.counts.total(),
        )
        tally = ", ".join(
            f"{self.counts[v]} {v}" for v in VerificationVerdict if v in always or self.counts[v]
        )
        share = f" of {self.available}" * (checked < self.available)
        ignored = [_printable(f"Not results, so not read: {', '.join(self.ignored)}")] * bool(
            self.ignored
        )
        total = f"Checked {checked}{share} record{'s' * (self.available != 1)}: {tally}."
        undecided = [
            f"Undecided results among the confirmed: {self.undecided}. "
            "What they state is true, but they don't answer their problems."
        ] * bool(self.undecided)
        return "\n".join([*self._lines(), *ignored, *undecided, total])


def _printable(text: str) -> str:
    """Ids and keys come from the file: keep their control characters from the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
