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
    **{("scipy", task): "" for task in ("transient", "step", "residue")},
    **{("scipy", task): "" for task in ("transient-discrete", "step-discrete")},
    **{("octave", task): "" for task in ("step", "step-discrete", "residue")},
    ("octave", "frequency"): LOOSE,
    **{("sympy", task): "--sample 40" for task in ("transient", "step", "residue")},
}
BY_QUANTITY = [("control", "step"), ("control", "frequency"), ("octave", "frequency")]
RIGHT = {"pass", "convention"}
BROKEN = {"crash", "timeout", "nan", "garbage", "missing"}
CLASSES = ("right", "wrong", "ill-conditioned", "no number", "declined")


def validate(adapter, task, options):
    command = [sys.executable, "-m", "extremal", "validate", "--json", "--adapter", adapter]
    run = subprocess.run([*command, "--task", task, *options.split()], stdout=subprocess.PIPE)
    if not run.stdout:
        sys.exit(run.returncode)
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
    cases = defaultdict(list)
    for verdict in verdicts:
        cases[verdict["id"]].append(verdict)
    counts = Counter(map(classify, cases.values()))
    return [str(len(cases)), *(str(counts[name]) for name in CLASSES), median_digits(verdicts)]


def quantity_cells(name, verdicts):
    cases = defaultdict(list)
    for verdict in verdicts:
        if verdict["quantity"].partition(".")[0] == name:
            cases[verdict["id"]].append(verdict)
    right = sum(classify(own) == "right" for own in cases.values())
    return [f"{right} of {len(cases)}", median_digits(v for own in cases.values() for v in own)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="tools and tasks")
    parser.add_argument("--save", type=Path, help="keep each run's JSON here")
    arguments = parser.parse_args()
    tools, tasks = ({*column} & {*arguments.names} or column for column in zip(*RUNS, strict=True))
    rows, details = [], {}
    for (tool, task), options in RUNS.items():
        for adapter in (tool, f"{tool}-careful") if tool in tools and task in tasks else ():
            report = validate(adapter, task, options)
            if arguments.save:
                (arguments.save / f"{adapter}.{task}.json").write_text(json.dumps(report))
            print(f"{adapter} {report['problem']['version']}: --task {task} {options}", flush=True)
            rows.append([adapter, task, *cells(report["verdicts"])])
            if (tool, task) in BY_QUANTITY:
                details.setdefault((tool, task), []).append(report["verdicts"])
    print(
        "", table(["adapter", "task", "cases", *CLASSES, "median digits"], rows, "github"), sep="\n"
    )
    for (tool, task), (default, careful) in details.items():
        names = sorted({v["quantity"].partition(".")[0] for v in default} - {"all"})
        rows = [[q, *quantity_cells(q, default), *quantity_cells(q, careful)] for q in names]
        headers = [f"{tool}, {task}", "default: right", "digits", "careful: right", "digits"]
        print("", table(headers, rows, "github"), sep="\n")


if __name__ == "__main__":
    main()
