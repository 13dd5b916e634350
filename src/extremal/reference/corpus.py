"""The golden corpus as it is installed. docs/corpus.md gives its format."""

from __future__ import annotations

import json
from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path

from extremal.errors import InputError, quoted
from extremal.tasks.table import TASK_TABLE, TASKS, Json, task_named


def corpus_directory() -> Path:
    """The folder of the corpus: in the package, or in the checkout of an editable install."""
    here = Path(__file__).resolve()
    packaged = here.parent / "data"
    return packaged if packaged.is_dir() else here.parents[3] / "reference_data"


def flag_notes() -> dict[str, str]:
    """Each flag, with a note on the mistake that its cases catch."""
    stored = json.loads((corpus_directory() / "flags.json").read_text(encoding="utf-8"))
    return dict(stored["flags"])


def load_corpus(
    task: str | Iterable[str] | None = None,
    flags: str | Iterable[str] = (),
    ids: str | Iterable[str] = (),
) -> list[Json]:
    """The cases of the given tasks that have any of the `flags` and match any of the `ids`.

    An id may be a pattern, such as `step/bessel/*`. What is left out does not restrict,
    except that a task outside `TASKS` is loaded only if `task` or the start of an id names it.
    An unknown task or flag, or an id that matches no case of those tasks, raises InputError.
    """
    flags, ids = _listed(flags), _listed(ids)
    by_id = (name for name in TASK_TABLE if any(text.startswith(f"{name}/") for text in ids))
    tasks = _listed(task or [*TASKS, *by_id])
    for name in tasks:
        task_named(name)
    known = flag_notes()
    for flag in flags:
        if flag not in known:
            raise InputError(f"{quoted(flag)} is not one of {', '.join(known)}", "flags")
    cases = []
    for name in tasks:
        with (corpus_directory() / f"{name}.jsonl").open(encoding="utf-8") as lines:
            cases += [json.loads(line) for line in lines]
    if ids:
        matched = {case_id for pattern in ids for case_id in _matching(cases, pattern)}
        cases = [case for case in cases if case["id"] in matched]
    return [case for case in cases if not flags or not set(flags).isdisjoint(case["flags"])]


def _matching(cases: list[Json], pattern: str) -> list[str]:
    matched = [case["id"] for case in cases if fnmatchcase(case["id"], pattern)]
    if not matched:
        raise InputError(f"no case matches {quoted(pattern)}", "ids")
    return matched


def _listed(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(dict.fromkeys(names))
