"""Files that NumPy, pandas, R, Julia, Octave and Fortran wrote, by the programs in writers/."""

from fractions import Fraction
from pathlib import Path

import pytest

from extremal.notation.reading import read_complex
from extremal.reference import read_problems

SAMPLES = Path(__file__).parent / "samples"
WANTED = {
    "a": {"num": "3/2 10", "den": "1/100 3/20 5/2 10"},
    "b": {"roots": "-3/2+2j -3/2-2j -3", "initial": "1 0 10^-101", "until": "5"},
}


def exactly(texts):
    numbers = map(read_complex, [texts] if isinstance(texts, str) else texts)
    return [(Fraction(str(z.real)), Fraction(str(z.imag))) for z in numbers]


def samples(kind):
    return pytest.mark.parametrize("name", sorted(p.name for p in SAMPLES.glob(f"{kind}-*")))


@samples("problems")
def test_problems_are_read_exactly_and_with_no_notice(name):
    rows = list(read_problems(SAMPLES / name, notify=pytest.fail))
    assert [(row.id, row.error, row.problem.pop("task")) for row in rows] == [
        ("a", None, "step"),
        ("b", None, "transient"),
    ]
    for row in rows:
        wanted = {key: exactly(text.split()) for key, text in WANTED[row.id].items()}
        assert {key: exactly(texts) for key, texts in row.problem.items()} == wanted


@pytest.mark.parametrize(
    ("name", "problems"),
    [
        *((p.name, "third,1,1 2 5 4") for p in sorted(SAMPLES.glob("residue-*"))),
        *((p.name, "second,1,1 1 1\nfirst,1,1 1") for p in sorted(SAMPLES.glob("step-*"))),
    ],
)
def test_results_pass_on_their_problems_and_on_no_others(run, tmp_path, name, problems):
    table, task = tmp_path / "p.csv", name.partition("-")[0]
    arguments = ("validate", "--problems", table, "--results", SAMPLES / name, "--task", task)
    table.write_text(f"id,num,den\n{problems}\n")
    status, _, err = run(*arguments)
    assert (status, err) == (0, "")
    table.write_text(f"id,num,den\n{problems}\n".replace(",1,1 ", ",1,1.001 "))
    assert run(*arguments)[0] == 1
