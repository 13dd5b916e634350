"""The pytest plugin. Every pytest run loads it, so it imports nothing until a test asks."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pytest

_FIXTURE = "extremal_case"
_MARKER = (
    "extremal(task, problems=None, flags=(), ids=(), sample=None, seed=0, known_failures=None)"
)
_NOTHING_COMPARED = "extremal: not supported, or nothing to compare"


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", f"{_MARKER}: run once for each chosen {_FIXTURE}")
    config.pluginmanager.register(_Comparisons())


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if _FIXTURE not in metafunc.fixturenames:
        return
    import pytest

    from extremal.errors import InputError
    from extremal.testing.corpus_case import selected

    marker = metafunc.definition.get_closest_marker("extremal")
    if marker is None:
        pytest.fail(f'{_FIXTURE} needs a marker, such as @pytest.mark.extremal("step")', False)
    options = dict(marker.kwargs)
    for file in ("problems", "known_failures"):
        if options.get(file):
            options[file] = metafunc.definition.path.parent / options[file]
    try:
        cases = selected(_NOTHING_COMPARED, *marker.args, **options)
    except (InputError, TypeError) as error:
        raise pytest.fail.Exception(f"@pytest.mark.{_MARKER}: {error}", pytrace=False) from None
    metafunc.parametrize(_FIXTURE, cases, ids=[case.id for case in cases])


class _Comparisons:
    """Fails the run if a test skipped every one of its cases for want of anything to compare."""

    def __init__(self) -> None:
        self._skipped: set[str] = set()
        self._ran: set[str] = set()

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "call" and "extremal" in report.keywords:
            is_empty = report.skipped and _NOTHING_COMPARED in str(report.longrepr)
            (self._skipped if is_empty else self._ran).add(report.nodeid.partition("[")[0])

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._skipped - self._ran and not session.exitstatus:
            session.exitstatus = 1

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        for test in sorted(self._skipped - self._ran):
            terminalreporter.write_line(f"FAILED {test}: nothing was compared", red=True)
