"""Peak memory of `extremal generate` on 10,000 rows, as a ratio to that on 1,000. POSIX only."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tabulate import tabulate

SMALL, LARGE = 1_000, 10_000


def peak_megabytes(folder, rows, jobs):
    """Of the largest process, be it the command or a worker that it has waited for."""
    table = folder / "problems.csv"
    lines = (f"plant-{k},1 2 {2 + k / 1024},1\n" for k in range(rows))
    table.write_text("id,den,num\n" + "".join(lines))
    options = ["--out", folder / "results.jsonl", "--overwrite", f"--jobs={jobs}"]
    process = subprocess.Popen([sys.executable, "-m", "extremal", "generate", table, *options])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("generate failed")
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    rows = []
    with TemporaryDirectory() as folder:
        for jobs in (1, 2):
            small, large = (peak_megabytes(Path(folder), count, jobs) for count in (SMALL, LARGE))
            rows.append((jobs, small, large, large / small))
    print(tabulate(rows, ("jobs", f"MB at {SMALL:,}", f"MB at {LARGE:,}", "ratio"), floatfmt=".2f"))


if __name__ == "__main__":
    main()
