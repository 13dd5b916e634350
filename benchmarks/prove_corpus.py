"""Prove the corpus's stable rational cases in Coq, and print the share that is proved.

    python benchmarks/prove_corpus.py [--digits 3] [--order 5] [--sample N] [--until] [--jobs 1]

A transient's peak is proved, with --until its stationary points too, and a step's three metrics.
The exit status is 1 if coqc rejects an export, or if a theorem contradicts the corpus; with
--sample, also if a case is not proved.
"""

import argparse
import json
import random
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from extremal import Enclosure, InputError, UndecidedError, prove, prove_step
from extremal.coq import compiler, library

CORPUS = Path(__file__).resolve().parents[1] / "reference_data"
TASKS = ("transient", "step", "transient-discrete", "step-discrete")
BATCH = 60  # exports that share one copy of the library


def cases(order):
    for task in TASKS:
        for line in (CORPUS / f"{task}.jsonl").read_text(encoding="utf-8").splitlines():
            case = json.loads(line)
            problem = case["problem"]
            size = len(problem["den"]) - 1 if "den" in problem else len(problem.get("roots", ()))
            if case.get("stability") == "stable" and size <= order:
                yield task, case


def export(case, digits, with_points):
    """The proof, and whether it agrees with the stored result."""
    problem = case["problem"]

    def given(*keys):
        return {key: problem[key] for key in keys if key in problem}

    if "metrics" not in case:
        keys = ("den", "roots", "initial", "num", "dt", "zoh", *["until"] * with_points)
        proof = prove(**given(*keys), digits=digits)
        stated = Enclosure.from_json({"lo": proof.reached, "hi": proof.bound})
        return proof, stated.overlaps(Enclosure.from_json(case["peak"]["value"]))
    options = given("dt", "zoh", "controller", "settling_threshold", "rise_limits")
    proof = prove_step((problem["num"], problem["den"]), digits, **options)
    stored = {name: x and Enclosure.from_json(x) for name, x in case["metrics"].items()}
    return proof, problem["convention"] != "python-control" or all(
        stored[name] is None if x is None else x.overlaps(stored[name])
        for name, x in proof.metrics.items()
    )


def rejected(batch):
    """The names of the exports that coqc does not accept, each with its complaint."""
    try:
        compiler.check(library.joined([source for _, source in batch]), seconds=36_000)
    except compiler.RejectedError as error:
        if len(batch) == 1:
            return {batch[0][0]: str(error)}
        return rejected(batch[: len(batch) // 2]) | rejected(batch[len(batch) // 2 :])
    return {}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("digits", 3), ("order", 5), ("sample", 0), ("seed", 1), ("jobs", 1)):
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--until", action="store_true")
    options = parser.parse_args()
    chosen = list(cases(options.order))
    random.Random(options.seed).shuffle(chosen)

    outcomes, exports = {}, []
    for task, case in chosen:
        if options.sample and len(exports) == options.sample:
            break
        key = task, case["id"]
        try:
            proof, agrees = export(case, options.digits, options.until)
        except (InputError, UndecidedError) as error:
            is_moot = "irrational" in str(error) or "final value is zero" in str(error)
            outcomes[key] = "out of scope" if is_moot else "not proved"
            print(f"{outcomes[key]}: {case['id']}: {error}", flush=True)
            continue
        outcomes[key] = "proved" if agrees else "WRONG"
        exports.append((key, proof.source))

    count = max(options.jobs, -(-len(exports) // BATCH))
    with ThreadPoolExecutor(options.jobs) as pool:
        batches = pool.map(rejected, (exports[k::count] for k in range(count)))
        for done, found in enumerate(batches, 1):
            print(f"batch {done} of {count}: {found or 'accepted'}", flush=True)
            outcomes |= dict.fromkeys(found, "WRONG")
    for task in TASKS:
        print(task, dict(Counter(x for (name, _), x in outcomes.items() if name == task)))
    failures = ("WRONG", *["not proved"] * bool(options.sample))
    failed = [name for (_, name), outcome in outcomes.items() if outcome in failures]
    return f"failed: {', '.join(failed)}" if failed else 0


if __name__ == "__main__":
    sys.exit(main())
