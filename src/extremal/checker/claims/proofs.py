"""The numbers that `prove` prints. Its Coq file is for coqc to check, and is not read here."""

from functools import partial

from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.claims import step, systems, transient
from extremal.checker.claims.audit import Audit, RefutedError, compare
from extremal.checker.claims.entry import StoredValue
from extremal.checker.claims.subsystems import KINDS
from extremal.checker.signals.suprema import higher
from extremal.checker.signals.times import START, TimePoint

_OF_THE_FILE = ("source", "file", "checked", "axioms")


def _begin(audit: Audit) -> None:
    audit.certified = False  # a theorem's bounds hold, but they promise no width
    for key in _OF_THE_FILE:
        audit.record.get(key).close()


def check_step(audit: Audit) -> None:
    _begin(audit)
    truth, metrics = (
        step.MetricDefinitions(systems.read(audit.problem), audit.problem),
        audit.record["metrics"],
    )
    for name in ("RiseTime", "SettlingTime", "Overshoot"):
        audit.quantity(metrics[name], partial(truth.metric, name))


def check_transient(audit: Audit) -> None:
    _begin(audit)
    record, x = audit.record, transient.read(audit.problem)

    def check_peak(entry: StoredValue) -> None:
        peak, when = higher(x.supremum(1), x.supremum(-1)), transient.time_from_zero(record["when"])
        audit.encloses(entry["value"], height := transient.height_of(peak))
        audit.encloses(entry["time"], transient.time_of(peak))
        if compare(height, Lazy.of(record["bound"].real())) > 0:
            raise RefutedError(record["bound"], "it is below the peak,", height)
        value = x.values(TimePoint(Lazy.of(when)) if when else START)[0]
        if (size := value * value.sign()).compare(record["reached"].real()) < 0:
            raise RefutedError(record["reached"], "it is more than the size at that time,", size)

    def check_points(entry: StoredValue) -> None:
        until = TimePoint(Lazy.of(transient.time_from_zero(audit.problem["until"])))
        if (points := x.turning_points()).is_everywhere:
            raise RefutedError(entry, "it is a list, but the signal is constant")
        truths = list(points.up_to(until))
        for item, zero in zip(audit.listed(entry, len(truths)), truths, strict=True):
            audit.encloses(item["time"], zero.instant.time)
            audit.equals(item["kind"], KINDS.get((zero.before, zero.after), "inflection"))

    for key in ("bound", "reached", "when"):
        record[key].real()
    audit.claim(record["peak"], check_peak)
    audit.claim(record.get("stationary"), check_points)
