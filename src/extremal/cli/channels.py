"""An analysis of each channel of a model, with a progress bar while it takes long."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from extremal import progress
from extremal.cli import EXIT_UNDECIDED, shared
from extremal.errors import UndecidedError, blaming
from extremal.tasks.inputs import MODEL_KEYWORDS, TIMEBASE

_QUIET_SECONDS = 1.0
_KEYWORDS = (*TIMEBASE, *MODEL_KEYWORDS)


def report(
    analysis: Callable[..., Any], arguments: dict[str, Any], as_json: bool, plot: str | None = None
) -> int:
    """Print the result for each channel of `arguments["system"]`. Returns the exit status."""
    calls = _by_channel(arguments)
    results = []
    with progress_bar(len(calls)) as advance:
        for call in calls:
            results.append(analysis(**call))
            advance()
    is_single = len(results) == 1
    titles = ["" if is_single else f"Input {c['input']} to output {c['output']}" for c in calls]
    if is_single:
        shared.show(results[0], as_json)
    elif as_json:
        shared.echo_json(_together(calls, results))
    else:
        pairs = zip(titles, results, strict=True)
        click.echo("\n\n".join(f"{title}\n{'=' * len(title)}\n{each}" for title, each in pairs))
    for call, title, result in zip(calls, titles, results, strict=True):
        for warning in getattr(result, "warnings", ()) if as_json else ():
            click.echo(f"extremal: warning: {title and title + ': '}{warning}", err=True)
        if plot is not None:
            from pathlib import Path

            path, place = Path(plot), f"-in{call['input']}-out{call['output']}"
            result.plot(plot if is_single else path.with_stem(path.stem + place))
    return 0 if all(result.status == "certified" for result in results) else EXIT_UNDECIDED


def _by_channel(arguments: dict[str, Any]) -> list[dict[str, Any]]:
    """The arguments for each channel. The model is read once, and they share its modes."""
    from extremal.numbers.precision import BASE_BITS, working_precision
    from extremal.readers.system import SystemReader

    # Only state space, in any of its forms, has several channels here.
    if isinstance(arguments["system"], tuple | None) or arguments.get("controller") is not None:
        return [arguments]
    try:
        with working_precision(BASE_BITS):
            reader = SystemReader(**{key: arguments[key] for key in _KEYWORDS})
            with blaming("system"):
                model = reader.model(arguments["system"], reader.dt)
    except UndecidedError:
        return [arguments]  # the analysis knows what to make of it
    outputs, inputs = reader.chosen(model)
    from_state = arguments.get("initial") is not None
    sources = [arguments["input"]] if from_state else [j + 1 for j in inputs]
    calls = [
        arguments | {"system": model, "input": j, "output": i + 1} for i in outputs for j in sources
    ]
    return calls or [arguments]


def _together(calls: list[dict[str, Any]], results: list[Any]) -> dict[str, Any]:
    """One object, whose `channels` are whole results with their `input` and `output`."""
    channels = [
        {"input": call["input"], "output": call["output"], **result.to_json()}
        for call, result in zip(calls, results, strict=True)
    ]
    first = channels[0]
    return {
        "format": first["format"],
        "problem": {key: first["problem"][key] for key in ("task", "digits")},
        "status": "certified" if all(c["status"] == "certified" for c in channels) else "undecided",
        "reasons": [
            f"input {c['input']}, output {c['output']}: {reason}"
            for c in channels
            for reason in c["reasons"]
        ],
        "channels": channels,
    }


@contextmanager
def progress_bar(count: int) -> Iterator[Callable[[], object]]:
    """On a terminal, after a second: the share done, the time, and the stage of the work."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    finished = threading.Event()
    state: dict[str, Any] = {"done": 0, "share": 0, "stage": ""}

    def draw() -> None:
        if finished.wait(_QUIET_SECONDS):
            return
        from tqdm import tqdm

        with tqdm(total=count, leave=False, bar_format="{l_bar}{bar}| {elapsed}{postfix}") as bar:
            while True:
                bar.n = max(bar.n, state["done"] + state["share"])
                bar.set_postfix_str(state["stage"])
                if finished.wait(0.2):
                    return

    drawer = threading.Thread(target=draw, daemon=True)
    drawer.start()
    try:
        with progress.listening(lambda stage, share: state.update(stage=stage, share=share)):
            yield lambda: state.update(done=state["done"] + 1, share=0, stage="")
    finally:
        finished.set()
        drawer.join()
