"""`vandermonde`, `amplitudes` and `resultant`: their inputs, reports and numbers."""

import json
import numbers
import pickle
import re
import shlex
import subprocess
import sys
from fractions import Fraction

import pytest

import extremal
from extremal import Enclosure, InputError, theory
from extremal.tasks.table import solve


@pytest.fixture
def text(run):
    def text(line):
        status, out, err = run(*shlex.split(line))
        assert (status, err) == (0, "")
        return out

    return text


@pytest.fixture
def stored(text):
    return lambda line: json.loads(text(f"{line} --json"))


def plain(value):
    """Enclosures, however nested, as the floats at their middles."""
    if isinstance(value, list):
        return [plain(entry) for entry in value]
    if "re" in value:
        return complex(plain(value["re"]), plain(value["im"]))
    return float(Enclosure.from_json(value))


def test_vandermonde(stored):
    found, roots = stored("vandermonde --roots -1,-2,-3+i,-3-i"), [-1, -2, -3 + 1j, -3 - 1j]
    for k, row in enumerate(plain(found["inverse"])):
        products = [sum(w * s**i for i, w in enumerate(row)) for s in roots]
        assert products == pytest.approx([int(j == k) for j in range(4)], abs=1e-12)
    assert plain(found["determinant"]) == 20j
    assert found["inverse"] == solve(found["problem"])["inverse"]


def test_amplitudes_are_in_the_order_of_the_roots(stored):
    found = stored("amplitudes --roots -3,-1,-2 --initial 1,1,3")
    assert (plain(found["roots"]), plain(found["A"])) == ([-3, -1, -2], [4, 7, -10])
    found = stored("amplitudes --roots -1-2j,-1,-1+2j --initial 1,0,-3")
    assert plain(found["A"]) == [0.25 + 0.25j, 0.5, 0.25 - 0.25j]


@pytest.mark.parametrize("pair", ["-3+-i", "-3±i"])
def test_one_entry_can_stand_for_a_pair(stored, pair):
    assert stored(f"vandermonde --roots -1,{pair}") == stored("vandermonde --roots -1,-3+i,-3-i")
    for roots in (f"-1,{pair}", [-1, pair], [Fraction(-1), pair]):
        assert theory.characteristic_polynomial(roots) == (1, 7, 16, 10)


def test_a_mode_that_vanishes_keeps_its_place(stored):
    assert plain(stored("amplitudes --den 1,6,11,6 --initial 1,1,-11")["A"]) == [0, 4, -3]


@pytest.mark.parametrize(
    ("polynomials", "resultant", "factor"),
    [
        ("1,3,2 1,1", 0, [1, 1]),
        ("1,3,2 1,4", 6, [1]),
        ("1,1 1,2", 1, [1]),
        ("1,2 1,1", -1, [1]),
        ("-2,0,2 -3,3", 0, [1, -1]),
        ("0,1,2 0,1,1", -1, [1]),
        ("1,3,2 5", 25, [1]),
        ("2 3", 1, [1]),
        ("s^2+3s+2 1,4", 6, [1]),
        ("(s+1)(s+2)/2 -2s-8", 12, [1]),
        ("1,0,-2 1,-sqrt(2)", 0, [1, -(2**0.5)]),
    ],
)
def test_resultant(stored, text, polynomials, resultant, factor):
    found = stored(f"resultant {polynomials}")
    assert (plain(found["resultant"]), plain(found["common_factor"])) == (resultant, factor)
    assert ("no common root" in text(f"resultant {polynomials}")) == (resultant != 0)


def test_the_first_polynomials_rows_are_on_top(stored):
    assert plain(stored("resultant 1,3,2 4,5")["sylvester"]) == [[1, 3, 2], [4, 5, 0], [0, 4, 5]]


def test_the_two_resultants_differ_in_their_second_argument():
    assert theory.sylvester_resultant([1, 3, 2], [1, 1]) == 0
    assert theory.resultant([1, 3, 2], [1, 1]) == theory.sylvester_resultant([1, 3, 2], [1, 4]) == 6


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("vandermonde --roots -1,-1", "--roots: a root is repeated"),
        ("vandermonde --roots ''", "--roots: the list is empty"),
        (f"vandermonde --roots {','.join(map(str, range(25)))}", "limit of 24"),
        ("amplitudes --den 1,2,1 --initial 1,0", "a root is repeated"),
        ("amplitudes --den 1,3,2", "--initial: the formula needs it"),
        ("resultant 0,0 1,1", "first: the polynomial is zero"),
        ("resultant 1,1 1,x", "second: "),
        ("resultant 1/(s+1) s", "first: it is not a polynomial"),
        ("resultant s s*exp(-s)", "second: it is not a polynomial"),
        ("resultant s-s 1,1", "first: the polynomial is zero"),
        ("conditions --den 1,3,2 --extremum 1", "--extremum: it needs initial values"),
        ("conditions 1/(z-0.5)", "continuous time"),
        ("decompose --den 1,3,2 --initial 1,0 --dt 1", "--dt: this command needs continuous"),
        ("amplitudes exp(-s)/(s+1)", "does not take systems with a delay"),
        ("prove 1/(s+1) --delay 1", "does not take systems with a delay"),
    ],
)
def test_bad_input(run, line, cause):
    status, out, err = run(*shlex.split(line))
    assert (status, out) == (2, "") and cause in err


def test_conditions_without_initial_values(stored):
    found = stored("conditions --den 2,12,22,12")
    assert "11/6" in Enclosure.from_json(found["tau"])
    assert plain(found["D_weights"]) == [121, 72, 11] and plain(found["roots"]) == [-1, -2, -3]
    needing = (
        "resultant",
        "D_at_tau",
        "slope_at_tau",
        "D",
        "L",
        "A",
        "common_roots",
        "sensitivity",
    )
    assert [key for key in needing if found[key] is not None] == []
    assert {key for key, x in found["checks"].items() if x is not None} == {"hurwitz_stable"}
    assert found["problem"].keys() == {"task", "den", "extremum", "digits"}
    row = solve({"task": "conditions", "den": "2 12 22 12"})
    assert (row["tau"], row["resultant"]) == (found["tau"], None)


@pytest.mark.parametrize("command", ["amplitudes", "conditions", "decompose", "prove"])
@pytest.mark.parametrize(
    "system",
    [
        "(s+K)/(s^2+3s+2) --param K=4",
        "--A '[0 1; -2 -3]' --B '[1; 1]' --C '[1 0]'",
        "--A '[0 1; -2 -3]' --C '[1 0]' --initial 1,1",
        "--den 1,3,2 --num 1,4",
    ],
)
def test_every_form_of_a_system_gives_the_same(stored, command, system):
    def answer(given):
        found = stored(f"{command} {given} --digits 8")
        (found.get("sensitivity") or {}).pop("problem", None)
        return found | {"problem": None}

    assert answer(system) == answer("--den 1,3,2 --initial 1,1")


@pytest.mark.parametrize("task", ["amplitudes", "conditions", "subsystems"])
@pytest.mark.parametrize(
    "system", [{"system": "(s+4)/(s^2+3s+2)"}, {"den": "1 3 2", "initial": "1 1"}]
)
def test_tables_take_every_form_too(task, system):
    expected = solve({"task": task, "roots": "-1 -2", "initial": "1 1"})
    found = solve({"task": task, **system})
    assert solve(found["problem"]) == found
    if task != "conditions":
        assert plain(found.pop("roots")) == [-1, -2]
    assert found | {"problem": None} == expected | {"problem": None}


def test_a_sampled_system_is_refused_in_python():
    for function in (theory.amplitudes, theory.conditions, theory.sensitivity):
        with pytest.raises(InputError, match="continuous time"):
            function(system="1/(z^2-0.25)")


@pytest.mark.parametrize(
    "line",
    [
        "conditions --den 1,3,1 --initial 1,2",
        "conditions --roots -1,-2,-7 --initial 1,1,3",
        "decompose --den 1,3,1 --initial 1,2",
        "design --pattern r,p --stationary",
        "design --compensator -2,22/7",
        "amplitudes --den 1,2,3,1 --num 1",
        "vandermonde --roots -1,-pi",
    ],
)
def test_text_has_the_digits_asked_for(text, line):
    lines = [x for x in text(f"{line} --digits 40").splitlines() if "proved unique" not in x]
    numbers = re.findall(r"\d+\.\d+", "\n".join(lines))
    lengths = [len(x.replace(".", "").lstrip("0")) for x in numbers]
    # A last digit is left out where the two ends round differently; short numbers are exact.
    assert 40 in lengths and [n for n in lengths if 5 < n < 39] == []


def test_a_fraction_shows_its_decimal(text):
    assert "= 11/6 = 1.8333\n" in text("conditions --den 1,6,11,6 --digits 5")
    out = text("amplitudes --roots -1+3j,-1-3j --initial 1,0 --digits 5")
    assert "0.5 - (1/6)j = 0.5 - 0.16667j" in out


def test_results_can_be_used_as_numbers():
    found = theory.modal_coefficients("-1,-sqrt(2),-3+i,-3-i", [1, 0, 1, 0])
    found += theory.modal_coefficients("-1,-2,-3+i,-3-i", [1, 0, 1, 0])
    kinds = (numbers.Number, extremal.Enclosure, extremal.ComplexEnclosure)
    assert {next(kind for kind in kinds if isinstance(x, kind)) for x in found} == set(kinds)
    assert sum(found) == pytest.approx(2)
    for x in found:
        z = complex(x)
        assert [abs(x), -x, +x, 2 - x, 2**x] == pytest.approx([abs(z), -z, z, 2 - z, 2**z])
        parts = [complex(part) for part in (x.real, x.imag, x.conjugate())]
        assert parts == [z.real, z.imag, z.conjugate()]
        assert complex(f"{x:.3f}") == pytest.approx(z, abs=1e-3)
        for y in found:
            w = complex(y)
            assert [x + y, x - y, x * y, x / y] == pytest.approx([z + w, z - w, z * w, z / w])


def test_formats_beyond_a_float_have_right_digits():
    tau = theory.optimal_time([1, 6, 11, 6])
    assert (f"{tau}", f"{tau:.40f}", f"{tau:6.2f}") == ("11/6", f"1.8{'3' * 39}", "  1.83")
    assert type(pickle.loads(pickle.dumps(tau))) is Fraction
    first, _ = theory.modal_coefficients("-1+3j, -1-3j", [1, 0])
    assert f"{first:.20f}" == "0.50000000000000000000-0.16666666666666666667j"


def test_theory_is_there_after_import_extremal():
    script = "import extremal; print(extremal.theory.optimal_time([1, 6, 11, 6]))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "11/6\n"


@pytest.mark.parametrize(
    ("command", "task"), [("decompose", "subsystems"), ("analyze", "transient")]
)
def test_a_command_named_as_a_task_is_told_the_tasks_name(command, task):
    with pytest.raises(InputError, match=f"is named {task}"):
        solve({"task": command, "den": "1 3 2", "initial": "1 0"})
