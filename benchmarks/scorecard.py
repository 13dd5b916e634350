"""Prints the tables of docs/scorecard.md."""

import argparse
import json
import math
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path
from statistics import median

from tabulate import tabulate

OPTIONS = {
    "control": "--rtol 0.01 --atol 0.001",
    "scipy": "",
    "octave": "",
    "sympy": "--sample 40",
}
RIGHT = {"pass", "convention"}
BROKEN = {"crash", "timeout", "nan", "garbage", "missing"}
CLASSES = ("right", "wrong", "ill-conditioned", "no number", "declined")


def validate(adapter, options):
    command = [sys.executable, "-m", "extremal", "validate", "--json", "--adapter", adapter]
    run = subprocess.run([*command, *options.split()], stdout=subprocess.PIPE, text=True)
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


def shown(digits):
    return "exact" if float(digits) == math.inf else f"{digits:.1f}"


def cells(cases):
    counts = Counter(map(classify, cases))
    digits = [float(v["digits"]) for case in cases for v in case if v["digits"] is not None]
    return [len(cases), *(counts[name] for name in CLASSES), shown(median(digits or [0]))]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tools", nargs="*", default=list(OPTIONS))
    parser.add_argument("--save", type=Path, help="keep each run's JSON here")
    arguments = parser.parse_args()
    rows, metrics = [], defaultdict(list)
    for tool in arguments.tools:
        for adapter in (tool, f"{tool}-careful"):
            report = validate(adapter, OPTIONS[tool])
            if arguments.save:
                (arguments.save / f"{adapter}.json").write_text(json.dumps(report))
            tasks = defaultdict(lambda: defaultdict(list))
            for verdict in report["verdicts"]:
                tasks[verdict["id"].partition("/")[0]][verdict["id"]].append(verdict)
            rows += [[adapter, task, *cells(list(ids.values()))] for task, ids in tasks.items()]
            print(f"{adapter}: {report['problem']['version']} {OPTIONS[tool]}")
            for name, tally in report["by_quantity"].items():
                if tool == "control" and name != "step/all":
                    right = sum(tally["outcomes"].get(outcome, 0) for outcome in RIGHT)
                    digits = shown(tally["median_digits"])
                    metrics[name] += [f"{right} of {tally['cases']}", digits]
    headers = ["adapter", "task", "cases", *CLASSES, "median digits"]
    print("", tabulate(rows, headers, "github", disable_numparse=True), sep="\n")
    if metrics:
        headers = ["metric", "default: right", "median digits", "careful: right", "median digits"]
        rows = [[name.removeprefix("step/"), *row] for name, row in metrics.items()]
        print("", tabulate(rows, headers, "github", disable_numparse=True), sep="\n")


if __name__ == "__main__":
    main()
