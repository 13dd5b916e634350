import json
import os
import shlex
import signal
import subprocess
import sys
import textwrap
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from extremal.validate import commands, process, program

LOOP = """
import json, os, signal, subprocess, sys, time
for line in sys.stdin:
    request = json.loads(line)
    reply = {{"id": request["id"], "SteadyStateValue": request["num"][-1] / request["den"][-1]}}
    if request["id"] == "second":
{}
    print(json.dumps(reply), flush=True)
"""


@pytest.fixture
def command(write):
    """A program that does something of its own on the first of two cases."""

    def command(body):
        script = write("a program.py", LOOP.format(textwrap.indent(body, " " * 8)))
        return shlex.join([sys.executable, "-S", str(script)])

    return command


@pytest.mark.parametrize(
    ("body", "outcome", "note"),
    [
        ("sys.exit('out of cheese')", "crash", "exited with status 1: out of cheese"),
        ("sys.exit(0)", "crash", "exited with status 0"),
        ("os.kill(os.getpid(), signal.SIGKILL)", "crash", "killed by SIGKILL"),
        ("os.close(1); time.sleep(60)", "crash", "closed its output"),
        ("reply['error'] = 'singular'", "crash", "singular"),
        ("while True: sys.stdout.write('x' * 99999)", "garbage", "flood"),
        ("while True: sys.stdout.write('\\n' * 99999)", "garbage", "flood"),
        ("while True: sys.stdout.write((json.dumps(reply) + '\\n') * 99)", "garbage", "flood"),
        ("print('Welcome!')", "garbage", "not a JSON object"),
        ("os.write(1, b'\\xff\\xfe\\x00\\n')", "garbage", "not a JSON object"),
        ("print('[' * 100000)", "garbage", "not a JSON object"),
        ("reply = [1]", "garbage", "not a JSON object"),
        ("reply['id'] = 'other'", "garbage", "not the id"),
        ("reply['SteadyStateValue'] = [1, 1]", "garbage", "not a number"),
        ("reply['SteadyStateValue'] = float('nan')", "nan", ""),
        ('print(\'{"id": "second", "SteadyStateValue": -nan}\', flush=True); continue', "nan", ""),
        ("del reply['SteadyStateValue']", "missing", "no answer"),
    ],
)
def test_a_fault_fails_its_case_and_the_run_goes_on(validate, steps, command, body, outcome, note):
    status, report = validate("--problems", steps, "--command", command(body))
    (failure,) = report["failures"]
    assert (status, failure["id"], failure["outcome"]) == (1, "second", outcome)
    assert note in failure["note"]
    assert [v["outcome"] for v in report["verdicts"] if v["id"] == "first"] == ["pass"]


@pytest.mark.slow
def test_a_hang_is_ended_with_all_that_it_started(validate, steps, command, tmp_path):
    fifo = tmp_path / "fifo"
    os.mkfifo(fifo)
    reader = os.open(fifo, os.O_RDONLY | os.O_NONBLOCK)
    body = f"subprocess.run(['sh', '-c', 'echo up; sleep 600'], stdout=open({str(fifo)!r}, 'w'))"
    _, report = validate("--problems", steps, "--command", command(body), "--timeout", 3)
    assert [v["outcome"] for v in report["verdicts"]] == ["timeout", "pass"]
    os.set_blocking(reader, True)
    with open(reader) as stream:
        assert stream.read() == "up\n"  # which ends only when the last writer has gone


@pytest.mark.parametrize(
    "body",
    [
        "sys.stderr.write('chatter' * 1000000)",
        "print(json.dumps(reply)); break",
        "print(); print(json.dumps(reply), end='\\r\\n', flush=True); continue",
        "reply['SteadyStateValue'] = request['exact']['num'][0]",
    ],
)
def test_harmless_habits_pass(validate, steps, command, body):
    status, report = validate("--problems", steps, "--command", command(body))
    assert (status, report["compared"]) == (0, 2)


def test_a_program_that_never_replies_is_given_up(validate, steps, monkeypatch):
    monkeypatch.setattr(program, "_PATIENCE", 1)
    _, report = validate("--problems", steps, "--command", "sleep 600", "--timeout", 0.1)
    assert [f["outcome"] for f in report["failures"]] == ["timeout", "timeout"]
    assert "flushed" in report["failures"][1]["note"]


def test_a_run_that_compared_nothing_fails(validate, steps, command):
    unsupported = command("reply['unsupported'] = 'no'")
    status, report = validate("--problems", steps, "--command", unsupported, "--id", "second")
    assert (status, report["failures"], report["reasons"]) == (1, [], ["nothing was compared"])
    assert validate("--problems", steps, "--command", unsupported)[0] == 0
    assert validate("--problems", steps, "--command", "cat")[0] == 1


def test_no_shell_is_started(validate, steps, tmp_path):
    marker = tmp_path / "marker"
    validate("--problems", steps, "--command", f"true ; touch {marker} $(touch {marker})")
    assert not marker.exists()


def test_short_numbers_are_doubles_and_long_ones_exact():
    reply = program.parse_line(
        b'{"a": 0.1, "b": 0.100000000000000000001, "c": 1e-400, "d": "inf?"}'
    )
    assert reply == {"a": 0.1, "b": "0.100000000000000000001", "c": "1e-400", "d": "inf?"}


def test_requests_keep_the_stored_form(run):
    folder = Path(__file__).parent / "samples"
    _, out, _ = run("validate", "--requests", "--problems", folder / "problems.csv")
    stored = (folder / "requests-1.jsonl").read_text().splitlines()
    for line, old in zip(out.splitlines(), stored, strict=True):
        assert json.loads(old).items() <= json.loads(line).items()


def test_a_python_function_may_print_and_crash(validate, steps, write):
    module = write(
        "mine.py",
        "import os\n"
        "def info(b, a):\n"
        "    print('thinking')\n"
        "    return os._exit(7) if len(a) == 3 else b[-1] / a[-1]\n",
    )
    adapter = ("--adapter", f"{module}:info", "--quantity", "steady_state_value")
    _, report = validate("--problems", steps, *adapter)
    assert [v["outcome"] for v in report["verdicts"]] == ["crash", "pass"]


REPLYING = """
import json, sys, time
def reply(request):
    print(json.dumps({"id": request["id"], "SteadyStateValue": 1}), flush=True)
previous = None
for request in map(json.loads, sys.stdin):
    reply(previous if sys.argv[1] == "late" and previous else request)
    if sys.argv[1] == "twice":
        time.sleep(0.05)
        reply(request)
    previous = request
print("Goodbye")
"""


@pytest.mark.parametrize(
    ("fault", "chosen", "notes"),
    [
        ("none", "*", []),
        ("late", "*", ["a second reply to 'second'"]),
        ("twice", "*", ["a second reply to 'second'"]),
        ("twice", "first", ["a second reply to 'first'"]),
    ],
)
def test_each_request_gets_one_reply_of_its_own(validate, steps, write, fault, chosen, notes):
    command = shlex.join([sys.executable, "-S", str(write("replying.py", REPLYING)), fault])
    status, report = validate("--problems", steps, "--command", command, "--id", chosen)
    assert status == bool(notes)
    # On a busy machine both replies may arrive at once.
    assert {f["note"] for f in report["failures"]} <= {*notes, program._TWO_LINES}
    for failure in report["failures"][:1]:
        assert validate(*shlex.split(failure["reproduction"])[2:])[0] == 1


def test_a_string_that_is_never_closed_is_passed_over_once():
    line = '{"id":"a","error":"' + '\\" nan' * 100
    assert len(program._PRINTF_WORD.findall(line)) == 4
    assert program.parse_line(line.encode()) is None


@pytest.mark.parametrize("name", ["SIGTERM", pytest.param("SIGHUP", marks=pytest.mark.slow)])
def test_a_signal_ends_the_program_too(steps, tmp_path, name):
    fifo = tmp_path / "fifo"
    os.mkfifo(fifo)
    hang = shlex.join(["sh", "-c", f"echo $$ >{shlex.quote(str(fifo))}; exec sleep 20"])
    arguments = ["-m", "extremal", "validate", "--problems", steps, "--command", hang]
    number = getattr(signal, name)
    reset = partial(signal.signal, number, signal.SIG_DFL)  # the tests may run under nohup
    with subprocess.Popen([sys.executable, *arguments], preexec_fn=reset) as run, fifo.open() as up:
        child = int(up.readline())
        run.send_signal(number)
        assert run.wait(15) == 128 + number
        with pytest.raises(ProcessLookupError):
            os.kill(child, 0)


def test_windows_ends_the_whole_tree(monkeypatch):
    child, calls = Mock(pid=7, poll=lambda: None), []
    monkeypatch.setattr(process, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(subprocess, "run", lambda words, **_: calls.append(words[1:]))
    process._kill_tree(child)
    assert calls == [["/F", "/T", "/PID", "7"]]


def test_windows_commands(monkeypatch):
    monkeypatch.setattr(commands, "sys", SimpleNamespace(platform="win32"))
    assert commands.split_command('a.exe --name="b c"') == 'a.exe --name="b c"'
    words = ["--id", "a&b", "C:\\my files\\", '{"a": "5%"}', ""]
    joined = r'--id "a&b" "C:\my files\\" ^"{\^"a\^": \^"5^%\^"}^" ""'
    assert commands.join_command(words) == joined


@pytest.mark.parametrize("name", ["json.py", "my.solver.py", "fractions.py"])
def test_an_adapter_is_the_file_that_is_named(validate, steps, write, name):
    write("neighbour.py", "ONE = 1\n")
    source = "import json, neighbour\ndef loads(num, den): return json.loads(str(neighbour.ONE))\n"
    adapter = ("--adapter", f"{write(name, source)}:loads", "--quantity", "SteadyStateValue")
    assert validate("--problems", steps, *adapter)[0] == 0
