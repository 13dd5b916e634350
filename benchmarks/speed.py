"""The speed table of docs/performance.md: python benchmarks/speed.py [ROW ...]

Every figure is a ratio of two measurements made side by side, on systems that are each seen once.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads would count as python-control's CPU time

import compileall
import random
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings
from fractions import Fraction
from itertools import count
from pathlib import Path
from statistics import geometric_mean, median

import control
import numpy as np
import rivals
from flint_share import flint_share
from measure import cpu_seconds, damped, stable_system
from tabulate import tabulate

import extremal

SEEDS = count()
UNTIL = 20
COMMAND = str(Path(sys.executable).with_name("extremal"))


def fresh(order):
    return stable_system(order, next(SEEDS))


def metrics(system, digits=30):
    assert extremal.step_info(system, digits).status == "certified"


def whole(system):
    assert extremal.step(system).status == "certified"


def points(system, until=UNTIL, digits=30):
    result = extremal.analyze(system[1], num=system[0], until=until, digits=digits)
    assert result.status == "certified"
    return result


def ratio(pairs):
    """The geometric mean of ours over theirs, and of each in milliseconds."""
    ours, theirs = (1000 * geometric_mean(side) for side in zip(*pairs, strict=True))
    return ours / theirs, f"{ours:.3g} ms / {theirs:.3g} ms"


def against_control(orders, each, make=fresh, ours=metrics):
    pairs = []
    for order in orders * each:
        system = make(order)
        model = control.tf(*system)
        try:
            theirs = cpu_seconds(control.step_info, model)
        except IndexError:
            continue
        pairs.append((cpu_seconds(ours, system), theirs))
    return ratio(pairs)


def double_pole(order):
    draw = random.Random(next(SEEDS))
    poles = [-draw.randint(13, 320) / 64 for _ in range(order - 1)]
    den = np.poly([poles[0], *poles]).tolist()  # exact in floats
    return [den[-1] * draw.uniform(-1, 3), den[-1]], den


def against_mpmath():
    systems = [fresh(order) for order in (3, 4, 5, 8) * 15]
    return ratio(
        (cpu_seconds(points, s), cpu_seconds(rivals.mpmath_points, *s, UNTIL, 30)) for s in systems
    )


def against_sollya():
    if shutil.which("sollya") is None:
        return None, "sollya is not installed"
    pairs = []
    for order in (3, 4, 5, 8) * 5:
        num, den = system = fresh(order)
        ours = cpu_seconds(points, system)
        start = extremal.analyze(den, num=num, at=[0], derivatives=order, until=0).samples[0]
        slope = extremal.analyze(
            den, [c.to_fraction() for c in start.values[1:]], digits=40, until=0
        )
        # Sollya starts just after 0, where a multiple zero would cost it dearly.
        theirs, found = rivals.sollya_points(slope.real_form, 0.01, UNTIL, 30)
        if found and theirs > 0:  # or the clock could not tell it from Sollya's start-up
            pairs.append((ours, theirs))
    return ratio(pairs)


def by_digits(digits):
    systems = [fresh(5) for _ in range(40)]
    return ratio((cpu_seconds(metrics, s, digits), cpu_seconds(metrics, s)) for s in systems)


def by_order(order):
    return ratio(
        (cpu_seconds(metrics, fresh(order)), cpu_seconds(metrics, fresh(5))) for _ in range(30)
    )


def by_damping():
    return ratio(
        [cpu_seconds(metrics, damped(z, seed)) for z in (Fraction(1, 10**6), Fraction(1, 2))]
        for seed in range(40)
    )


def list_points(how_many):
    """Two lightly damped pairs and a lag, with about one stationary point per unit of time."""
    shift = next(SEEDS) % 100 / 1e5
    roots = [
        -1,
        complex(-1e-4, 3.14 + shift),
        complex(-1e-4, -3.14 - shift),
        -2e-4 + 1j,
        -2e-4 - 1j,
    ]
    return extremal.analyze(roots=roots, num=[1, 0, 0, 0, 0], until=how_many)


def by_points():
    return ratio([cpu_seconds(list_points, n) for n in (10_000, 1000)] for _ in range(12))


def memory_by_points():
    peaks = []
    for how_many in (10_000, 1000):
        tracemalloc.start()
        list_points(how_many)
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    return peaks[0] / peaks[1], f"{peaks[0]:.3g} MB / {peaks[1]:.3g} MB"


def by_jobs():
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "problems.csv")
        cells = ([" ".join(map(repr, p)) for p in fresh(5)] for _ in range(2000))
        table.write_text(
            "id,num,den\n" + "".join(f"p{k},{n},{d}\n" for k, (n, d) in enumerate(cells))
        )

        def wall(jobs):
            start, out = time.perf_counter(), Path(folder, f"{jobs}.jsonl")
            command = [COMMAND, "generate", table, "--out", out, "--overwrite", f"--jobs={jobs}"]
            subprocess.run(command, check=True, capture_output=True)
            return time.perf_counter() - start

        rounds = [(wall(2), wall(1)) for _ in range(4)]  # in turns, as the machine's speed drifts
    two, one = map(geometric_mean, zip(*rounds, strict=True))
    return two / one, f"{two:.3g} s / {one:.3g} s"


def inside_flint(order, digits):
    if shutil.which("valgrind") is None:
        return None, "valgrind is not installed"
    share, each = flint_share([fresh(order) for _ in range(40)], digits)
    return share, f"of {each / 1e6:.3g} million instructions"


def as_process():
    compileall.compile_dir(Path(extremal.__file__).parent, quiet=1)  # as an installer does
    commands = (
        [COMMAND, "analyze", "--den", "1,6,11,6", "--initial", "1,1,3", "--digits", "50"],
        [sys.executable, "-c", "import flint"],
    )
    runs = [[rivals.child_seconds(command)[0] for command in commands] for _ in range(15)]
    return ratio([[median(side) for side in zip(*runs, strict=True)]])


LOW = [2, 3, 4, 5]
ROWS = {
    "control": ("step_info / python-control, orders 2 to 5", lambda: against_control(LOW, 100)),
    "repeated": ("the same, with a double pole", lambda: against_control(LOW, 40, double_pole)),
    "step": ("step, the whole result, orders 2 to 5", lambda: against_control(LOW, 60, ours=whole)),
    "control10": ("step_info, order 10", lambda: against_control([10], 60)),
    "control20": ("step_info, order 20", lambda: against_control([20], 60)),
    "mpmath": ("stationary points / mpmath", against_mpmath),
    "sollya": ("stationary points / Sollya", against_sollya),
    "digits100": ("100 digits / 30, order 5", lambda: by_digits(100)),
    "digits": ("1,000 digits / 30, order 5", lambda: by_digits(1000)),
    "order": ("order 50 / order 5", lambda: by_order(50)),
    "points": ("10,000 points / 1,000, time", by_points),
    "memory": ("10,000 points / 1,000, memory", memory_by_points),
    "damping": ("damping 1e-6 / 0.5", by_damping),
    "jobs": ("generate --jobs 2 / --jobs 1, wall time", by_jobs),
    "process": ("analyze as a process / import flint", as_process),
    "flint": ("share inside FLINT, order 5", lambda: inside_flint(5, 30)),
    "flint20": ("the same, order 20", lambda: inside_flint(20, 30)),
    "flint1000": ("the same, order 5, 1,000 digits", lambda: inside_flint(5, 1000)),
}


def main(names):
    sys.modules["slycot"] = None  # python-control as pip installs it, even if Slycot is here
    warnings.simplefilter("ignore")
    metrics(fresh(5)), points(fresh(5)), control.step_info(control.tf([1], [1, 1, 1]))  # imports
    rows = []
    for name in names or ROWS:
        title, measure = ROWS[name]
        value, detail = measure()
        rows.append([title, value and f"{value:.3g}", detail])
    headers = ["Measure", "Ratio", "Measured"]
    print(tabulate(rows, headers, tablefmt="github", disable_numparse=True))


if __name__ == "__main__":
    main(sys.argv[1:])
