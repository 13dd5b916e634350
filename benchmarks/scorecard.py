"""Prints the tables of docs/scorecard.md. Name tools or tasks to run only those."""

import argparse
import json
import math
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path
from statistics import median

from extremal.report.tables import table

GRID, LOOSE = "--rtol 0.01 --atol 0.001", "--rtol 1e-4 --atol 1e-6"
RUNS = {
    ("control", "step"): GRID,
    ("control", "step-discrete"): LOOSE,
    ("control", "step-delay"): GRID,
    ("control", "frequency"): LOOSE,
    **{("scipy", task): "" for task in ("transient", "transient-discrete", "step")},
    **{("scipy", task): "" for task in ("step-discrete", "residue")},
    **{("octave", task): "" for task in ("step", "step-discrete", "residue")},
    ("octave", "frequency"): LOOSE,
    **{("sympy", task): "--sample 40" for task in ("transient", "step", "residue")},
}
BY_QUANTITY = [("control", "step"), ("control", "frequency"), ("octave", "frequency")]
RIGHT = {"pass", "convention"}
BROKEN = {"crash", "timeout", "nan", "garbage", "missing"}
CLASSES = ("right", "wrong", "ill-conditioned", "no number", "declined")


def validate(adapter, task, options, folder):
    saved = folder and folder / f"{adapter}.{task}.json"
    if saved and saved.exists():
        return json.loads(saved.read_bytes())
    command = [sys.executable, "-m", "extremal", "validate", "--json", "--adapter", adapter]
    run = subprocess.run([*command, "--task", task, *options.split()], stdout=subprocess.PIPE)
    if not run.stdout:
        sys.exit(run.returncode)
    if saved:
        saved.write_bytes(run.stdout)
    return json.loads(run.stdout)


def classify(verdicts):
    faults = [v for v in verdicts if v["outcome"] not in {*RIGHT, "not-supported", "undecided"}]
    if not faults:
        return "right" if any(v["outcome"] in RIGHT for v in verdicts) else "declined"
    if all(v["ill_conditioned"] for v in faults):
        return "ill-conditioned"
    return "no number" if any(v["outcome"] in BROKEN for v in faults) else "wrong"


def median_digits(verdicts):
    digits = [float(v["digits"]) for v in verdicts if v["digits"] is not None]
    return "" if not digits else "exact" if median(digits) == math.inf else f"{median(digits):.1f}"


def cells(verdicts):
    """The number of cases, in all and in each class, and the median of the digits."""
    cases = defaultdict(list)
    for verdict in verdicts:
        cases[verdict["id"]].append(verdict)
    counts = Counter(map(classify, cases.values()))
    return [len(cases), *(counts[name] for name in CLASSES), median_digits(verdicts)]


def row(names, default, careful):
    """The careful user's figure stands in brackets where it differs."""
    pairs = zip(cells(default), cells(careful), strict=True)
    return [*names, *(f"{a} ({b})" if a != b else str(a) for a, b in pairs)]


def quantity(verdict):
    return verdict["quantity"].partition(".")[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="tools and tasks")
    parser.add_argument("--save", type=Path, help="keep each run's JSON here, and don't repeat it")
    arguments = parser.parse_args()
    tools, tasks = ({*column} & {*arguments.names} or column for column in zip(*RUNS, strict=True))
    rows, details = [], []
    for (tool, task), options in RUNS.items():
        if tool not in tools or task not in tasks:
            continue
        reports = [validate(tool + use, task, options, arguments.save) for use in ("", "-careful")]
        print(f"{tool} {reports[0]['problem']['version']}: --task {task} {options}", flush=True)
        both = [report["verdicts"] for report in reports]
        rows.append(row([tool, task], *both))
        if (tool, task) in BY_QUANTITY:
            for name in sorted({*map(quantity, both[0])} - {"all"}):
                own = ([v for v in verdicts if quantity(v) == name] for verdicts in both)
                cases, right, *_, digits = row([], *own)
                details.append([tool, name, cases, right, digits])
    print("", table(["tool", "task", "cases", *CLASSES, "digits"], rows, "github"), sep="\n")
    print("", table(["tool", "quantity", "cases", "right", "digits"], details, "github"), sep="\n")


if __name__ == "__main__":
    main()
