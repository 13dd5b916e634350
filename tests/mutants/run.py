"""Remove each step of a proof in turn, and demand that a test fails without it.

    python tests/mutants/run.py [AREA ...] [-k TEXT]

Each file AREA.toml beside this one lists mutants:

    [[mutant]]
    name = "the sum of two balls forgets a radius"
    file = "checker/arithmetic/ball.py"     # under src/extremal
    old = "self.rad + other.rad"            # occurs exactly once
    new = "self.rad"
    tests = ["tests/checker/test_arithmetic.py::test_sum"]

The tests must pass as the source stands, and one of them must fail with the mutant. An import
hook applies the mutant in a forked process, so no file changes, and a program that a test starts
does not see the mutant.
"""

import argparse
import contextlib
import gc
import importlib
import json
import os
import signal
import sys
import tempfile
import time
import tomllib
import warnings
from dataclasses import dataclass
from functools import cache, partial
from importlib.machinery import SourceFileLoader
from pathlib import Path

import hypothesis
import pytest

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = Path("src/extremal")
PYTEST_OPTIONS = [
    *("-q", "-x", "--assert=plain", "--disable-plugin-autoload", "-p", "no:cacheprovider"),
    *("-o", "addopts=--import-mode=importlib"),
]
# These mean that the mutant is mistyped, not that a test noticed the missing step.
MISTYPED = (ImportError, NameError, SyntaxError)


@dataclass(frozen=True)
class Mutant:
    area: str
    name: str
    file: str
    old: str
    new: str
    tests: list[str]

    def source(self, root):
        """The text of the mutated file."""
        text = (root / PACKAGE / self.file).read_text(encoding="utf-8")
        if text.count(self.old) != 1:
            raise ValueError(f"`old` occurs {text.count(self.old)} times in {self.file}")
        if self.old == self.new or not self.tests:
            raise ValueError("a mutant needs a change and a test")
        return text.replace(self.old, self.new)


def load(root=ROOT):
    return [
        Mutant(path.stem, **entry)
        for path in sorted((root / "tests/mutants").glob("*.toml"))
        for entry in tomllib.loads(path.read_text(encoding="utf-8"))["mutant"]
    ]


class Recorder:
    """A pytest plugin that notes how the tests ended."""

    def __init__(self):
        self.failed = False
        self.errors = []

    def pytest_sessionstart(self):
        phases = [hypothesis.Phase.explicit, hypothesis.Phase.generate]
        hypothesis.settings.register_profile(
            "mutants", hypothesis.settings(), phases=phases, report_multiple_bugs=False
        )
        hypothesis.settings.load_profile("mutants")

    def pytest_runtest_makereport(self, item, call):
        if call.excinfo is None:
            return
        if call.when == "call" and not call.excinfo.errisinstance(
            (*MISTYPED, pytest.skip.Exception, pytest.xfail.Exception)
        ):
            self.failed = True
        else:
            self.errors.append(f"{item.nodeid} ({call.when}): {call.excinfo.exconly()}")


def run_tests(tests, code, traceback):
    """Run pytest in this process, importing each file in ``code`` from its code object there."""
    from_disk = SourceFileLoader.get_code
    SourceFileLoader.get_code = lambda self, name: code.get(self.path) or from_disk(self, name)
    recorder = Recorder()
    with tempfile.TemporaryDirectory() as scratch:
        options = [*PYTEST_OPTIONS, f"--tb={traceback}", f"--basetemp={scratch}/tests"]
        status = pytest.main([*options, *tests], plugins=[recorder])
    print(*recorder.errors, sep="\n")
    if recorder.failed:
        outcome = "failed"
    else:
        outcome = "passed" if status == 0 and not recorder.errors else "error"
    files = {name: getattr(module, "__file__", None) for name, module in list(sys.modules.items())}
    installed = [name for name, file in files.items() if file and is_installed(file)]
    return {"outcome": outcome, "modules": installed}


def is_installed(file):
    return file.startswith((sys.prefix, sys.base_prefix))


def start(job, seconds, log, result):
    """Fork a process group for the job, which an alarm ends after the given time."""
    if pid := os.fork():
        return pid
    try:
        os.setpgid(0, 0)
        signal.alarm(seconds)
        os.dup2(log.fileno(), 1)
        os.dup2(log.fileno(), 2)
        json.dump(job(), result)
        result.flush()
        sys.stdout.flush()
    except BaseException as error:
        print(repr(error), flush=True)
    finally:
        os._exit(0)


def in_parallel(jobs, workers, seconds):
    """Run each (key, function) in a fresh process, and yield (key, result) as they end."""
    waiting, running = list(reversed(jobs)), {}
    scratch = partial(tempfile.TemporaryFile, "w+", errors="replace")
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                key, job = waiting.pop()
                log, result = scratch(), scratch()
                sys.stdout.flush()
                running[start(job, seconds, log, result)] = key, log, result
            pid, status, usage = os.wait4(-1, 0)
            if pid not in running:
                continue
            key, log, result = running.pop(pid)
            stop(pid)
            with log, result:
                log.seek(0)
                result.seek(0)
                late = os.waitstatus_to_exitcode(status) == -signal.SIGALRM
                ended = {"outcome": "late" if late else "error", "modules": []}
                ended |= json.loads(result.read() or "{}")
                yield key, ended | {"log": log.read(), "cpu": usage.ru_utime + usage.ru_stime}
    finally:
        for pid in running:
            stop(pid)


def stop(group):
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(group, signal.SIGKILL)


@cache
def compiled(root):
    """Every module of the package, compiled once for all mutants."""
    paths = (root / PACKAGE).rglob("*.py")
    return {str(path): compile(path.read_bytes(), path, "exec") for path in paths}


def run_mutant(mutant, root):
    path = str(root / PACKAGE / mutant.file)
    code = compiled(root) | {path: compile(mutant.source(root), path, "exec")}
    return run_tests(mutant.tests, code, traceback="no")


def preload(modules):
    """Import the libraries that the tests use, so that every fork has them."""
    with warnings.catch_warnings(action="ignore"):
        for name in modules:
            if not name.startswith("extremal") and not name.endswith("__main__"):
                with contextlib.suppress(ImportError):
                    importlib.import_module(name)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("areas", nargs="*", metavar="AREA")
    parser.add_argument("-k", default="", metavar="TEXT", help="only mutants with this in the name")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--timeout", type=int, default=60, help="seconds for one mutant")
    parser.add_argument("--root", type=Path, default=ROOT, help="the checkout")
    options = parser.parse_args()
    root, began = options.root.resolve(), time.monotonic()
    mutants = [mutant for mutant in load(root) if options.k in mutant.name]
    areas = options.areas or sorted({mutant.area for mutant in mutants})
    by_area = {area: [mutant for mutant in mutants if mutant.area == area] for area in areas}
    if not by_area or not all(by_area.values()):
        parser.error("no such mutants")
    os.chdir(root)
    sys.path[0] = str(root / "src")
    code = compiled(root)

    jobs, faults = [], 0
    for area, members in by_area.items():
        tests = list(dict.fromkeys(test for mutant in members for test in mutant.tests))
        jobs.append((area, partial(run_tests, tests, code, traceback="short")))
    for area, result in list(in_parallel(jobs, options.jobs, 10 * options.timeout)):
        preload(result["modules"])
        if result["outcome"] != "passed":
            print(f"{result['log']}\nBROKEN {area}: the tests do not pass without a mutant")
            faults += len(by_area.pop(area))

    gc.freeze()
    jobs = [(m, partial(run_mutant, m, root)) for members in by_area.values() for m in members]
    caught = 0
    for mutant, result in in_parallel(jobs, options.jobs, options.timeout):
        word = {"failed": "caught", "passed": "SURVIVED", "late": "TIMED OUT", "error": "BROKEN"}
        print(f"{word[result['outcome']]:9} {result['cpu']:5.1f} s  {mutant.area}: {mutant.name}")
        if result["outcome"] == "error":
            print(result["log"])
        caught += result["outcome"] == "failed"
    total = len(jobs) + faults
    print(f"{caught} of {total} mutants caught in {time.monotonic() - began:.0f} s")
    return 0 if caught == total else 1


if __name__ == "__main__":
    sys.exit(main())
