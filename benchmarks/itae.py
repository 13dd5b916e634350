"""The table of ITAE forms in docs/optimize.md: python benchmarks/itae.py [ORDER ...]"""

import sys
import time

from tabulate import tabulate

import extremal

STANDARD = {2: "1.4", 3: "1.75, 2.15", 4: "2.1, 3.4, 2.7", 5: "2.8, 5, 5.5, 3.4"}


def row(order):
    names, start = "abcd"[: order - 1], time.process_time()
    ranges = dict.fromkeys(names, "0.1..10")
    best = extremal.optimize(
        den=[1, *names, 1], params=ranges, minimize="ITAE", digits=6, effort=20
    )
    assert best.status == "certified", best.reasons
    seconds = time.process_time() - start
    standard = extremal.step(([1], f"1, {STANDARD[order]}, 1"), integrals=True, digits=6)
    point = ", ".join(f"{float(x):.3f}" for x in best.at.values())
    return [order, STANDARD[order], standard.integrals["ITAE"], point, best.value, f"{seconds:.1f}"]


if __name__ == "__main__":
    headers = ["Order", "Standard coefficients", "Their ITAE", "Best coefficients", "Least ITAE"]
    rows = map(row, map(int, sys.argv[1:] or STANDARD))
    print(tabulate(rows, [*headers, "CPU seconds"], tablefmt="github", disable_numparse=True))
