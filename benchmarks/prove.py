"""What a proof costs, by order and digits: CPU seconds of coqc on an export that stands alone.

python benchmarks/prove.py [ORDER:DIGITS ...]
"""

import resource
import sys

from extremal import prove, prove_step
from extremal.coq import compiler

SIZES = ("2:10", "5:10", "10:10", "20:10", "5:30", "2:100")


def coqc_seconds(source):
    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    compiler.check(source, seconds=36_000)
    return used() - before


def main():
    least = coqc_seconds(prove([1, 1], [1], digits=1).source)
    print(f"Order 1 at 1 digit, which is nearly all the library's time: {least:.1f} s\n")
    print("| Order | Digits | Peak, s | Ratio | `--step`, s | Ratio |\n|---|---|---|---|---|---|")
    for size in sys.argv[1:] or SIZES:
        order, digits = map(int, size.split(":"))
        loop = f"1/(3*(s+1)^{order}+2)"
        proofs = prove(system=loop, digits=digits), prove_step(loop, digits)
        cells = (f"{(t := coqc_seconds(p.source)):.0f} | {t / least:.1f}" for p in proofs)
        print(f"| {order} | {digits} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
