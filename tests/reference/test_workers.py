"""Real processes: `--jobs`, a Dask cluster on loopback, and what happens when they are killed."""

import json
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from importlib import import_module
from itertools import count, islice
from types import SimpleNamespace

import psutil
import pytest

from extremal import parallel
from extremal.cli.main import main
from extremal.parallel import ProcessPool, in_order
from extremal.reference.batch import cluster

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

WORK = ("generate", "--family=patterns", "--task=transient", "--count=150", "--digits=20")
LOOPBACK = ("--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0")
MIXED = """id,task,den,num,roots,initial,digits
a,step,1 2 5,5,,,60
bad,step,1 x,1,,,
b,transient,1 6 11 6,,,1 1 3,
c,residue,1 2 1,1 0 0,,,15
d,design,,,-1 -1+1j -1-1j,1 ? ?,
e,vandermonde,,,-1 -sqrt(2),,100
"""


@contextmanager
def started(module, *arguments, stderr=subprocess.DEVNULL):
    """A process in a group of its own, like a shell's job. The group is ended afterwards."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    # A background job would pass on that it ignores Ctrl-C.
    heeding = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen(command, stderr=stderr, text=True, start_new_session=True)
    signal.signal(signal.SIGINT, heeding)
    with process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@contextmanager
def under_way(out, *options):
    """The command, once it has written a result."""
    with started("extremal", *WORK, "--out", out, *options, stderr=subprocess.PIPE) as process:
        wait_for(lambda: out.exists() and b"\n" in out.read_bytes())
        yield process


def workers_of(process):
    children = psutil.Process(process.pid).children()
    return [child for child in children if "spawn_main" in " ".join(child.cmdline())]


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    out = tmp_path_factory.mktemp("whole") / "results.jsonl"
    assert main([*WORK, "--out", str(out)]) == 0
    return out.read_bytes()


@pytest.fixture
def out(tmp_path):
    return tmp_path / "results.jsonl"


@pytest.fixture
def mixed(tmp_path):
    (tmp_path / "mixed.csv").write_text(MIXED)
    return tmp_path / "mixed.csv"


@pytest.fixture
def dask(tmp_path):
    """A scheduler's address, a client, and the processes: the scheduler and two workers."""
    with ExitStack() as stack:
        file = tmp_path / "scheduler.json"
        scheduler = stack.enter_context(
            started(
                "distributed.cli.dask_scheduler", *LOOPBACK, "--port=0", "--scheduler-file", file
            )
        )
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        options = (*LOOPBACK, "--no-nanny", "--nthreads=2", "--local-directory", tmp_path)
        workers = [
            stack.enter_context(started("distributed.cli.dask_worker", address, *options))
            for _ in range(2)
        ]
        client = stack.enter_context(import_module("distributed").Client(address))
        client.wait_for_workers(2, timeout=120)
        yield address, client, scheduler, workers


def test_processes_write_the_same_bytes(run, mixed):
    assert run("generate", mixed, "--jobs=2") == run("generate", mixed)


def test_only_a_bounded_part_of_the_input_is_read_ahead():
    numbers = count()
    with closing(ProcessPool(2)) as workers:
        first = list(islice(in_order(str, numbers, workers, 4, repr), 50))
    assert first == [str(k) for k in range(50)]
    assert next(numbers) < 150


@pytest.mark.slow
def test_an_item_that_kills_every_worker_costs_only_itself():
    signals = [signal.SIGCONT] * 3 + [signal.SIGKILL] + [signal.SIGCONT] * 3
    with closing(ProcessPool(2)) as workers:
        answers = list(in_order(signal.raise_signal, signals, workers, 2, lambda _: "fatal"))
    assert answers == [None, None, None, "fatal", None, None, None]


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_then_the_same_command(run, whole, out, jobs):
    with under_way(out, "--jobs", jobs) as process:
        os.killpg(process.pid, signal.SIGINT)
        err = process.communicate()[1]
    assert (process.returncode, "the same command goes on" in err) == (130, True)
    assert "Traceback" not in err
    assert "from an earlier run" in run(*WORK, "--out", out)[2]
    assert out.read_bytes() == whole


def test_a_worker_that_is_still_starting_leaves_ctrl_c_to_the_command():
    with closing(ProcessPool(1)) as workers:
        others = set(multiprocessing.active_children())
        future = workers.submit(os.getpid)
        (worker,) = set(multiprocessing.active_children()) - others
        os.kill(worker.pid, signal.SIGINT)
        assert workers.wait(future) == worker.pid


def test_kill_9_leaves_no_worker_and_the_same_command_goes_on(run, whole, out):
    with under_way(out, "--jobs=2") as process:
        process.send_signal(signal.SIGSTOP)
        assert "another run is writing" in run(*WORK, "--out", out, "--overwrite")[2]
        workers = workers_of(process)
        process.kill()
        assert len(workers) == 2
        wait_for(lambda: all(map(has_ended, workers)))
    assert 0 < len(out.read_bytes()) < len(whole)
    assert "from an earlier run" in run(*WORK, "--out", out)[2]
    assert out.read_bytes() == whole


@pytest.mark.slow
def test_a_killed_worker_is_replaced(whole, out):
    with under_way(out, "--jobs=2") as process:
        workers_of(process)[0].kill()
        assert out.read_bytes() != whole
        assert process.communicate()[1] == "extremal: 150 in all: 150 certified\n"
    assert out.read_bytes() == whole


@pytest.mark.slow
def test_dask_writes_the_same_bytes_on_both_workers(run, whole, out, mixed, dask):
    address, client, _, _ = dask
    assert run(*WORK, "--out", out, "--scheduler", address)[0] == 0
    assert out.read_bytes() == whole
    done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert [tasks > 0 for tasks in done.values()] == [True, True]
    for form in ("--format=jsonl", "--format=csv"):
        assert run("generate", mixed, form, "--scheduler", address) == run("generate", mixed, form)


@pytest.mark.slow
def test_dask_goes_on_without_a_killed_worker(whole, out, dask):
    address, _, _, workers = dask
    with under_way(out, "--scheduler", address) as process:
        workers[0].kill()
        assert out.read_bytes() != whole
        assert process.wait() == 0
    assert out.read_bytes() == whole


@pytest.mark.slow
def test_a_lost_scheduler_is_reported_and_the_work_goes_on_without_it(run, whole, out, dask):
    address, client, scheduler, _ = dask
    client.close()
    with under_way(out, "--scheduler", address) as process:
        scheduler.kill()
        err = process.communicate()[1]
    assert process.returncode == 2
    assert err == "extremal: --scheduler: the connection was lost; run again to go on\n"
    assert "from an earlier run" in run(*WORK, "--out", out)[2]
    assert out.read_bytes() == whole


@pytest.mark.slow
def test_dask_workers_of_another_release_are_refused(run, out, dask, monkeypatch):
    monkeypatch.setattr(cluster, "_own_release", lambda: "0.0.0")
    status, _, err = run(*WORK, "--out", out, "--scheduler", dask[0])
    assert (status, "install 0.0.0 there" in err, out.exists()) == (2, True, False)


def test_an_absent_scheduler_is_bad_input(run, out, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        status, _, err = run(*WORK, "--out", out, "--scheduler", address)
    assert (status, f"no Dask scheduler at {address}" in err, out.exists()) == (2, True, False)


def test_without_dask_the_extra_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert ".[dask]" in run(*WORK, "--scheduler=unused")[2]


@pytest.mark.parametrize(("platform", "count"), [("win32", 61), ("linux", 64)])
def test_windows_gets_no_more_workers_than_it_allows(monkeypatch, platform, count):
    asked = []
    monkeypatch.setattr(parallel, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(parallel, "ProcessPoolExecutor", lambda most, *_: asked.append(most))
    assert (ProcessPool(64).count, asked) == (count, [count])
