import json
from fractions import Fraction
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import extremal

DAMPED = "1/(s^2+2*z*s+1)"
WORST = ["--maximize", "Overshoot", "--digits", "6"]
STORED = Path(__file__).with_name("optimum_format_1.json")


def drawn(*arguments, **options):
    ax = extremal.optimize(*arguments, digits=4, **options).plot(ax=Figure().add_subplot())
    return ax, [text.get_text() for text in ax.get_legend().get_texts()]


def test_the_text_report(run):
    status, out, err = run("optimize", f"-{DAMPED}", "--param", "z=0.5..2", *WORST)
    assert (status, err) == (0, "")
    assert out.startswith("Largest Overshoot: 16.3034 %\n")
    assert "Proved stable over the ranges.\nCertified to 6 digits." in out


def test_a_stored_result_is_reproduced_from_its_problem(run):
    stored = json.loads(STORED.read_text())
    problem = {key: value for key, value in stored["problem"].items() if key != "task"}
    again = extremal.optimize(**problem)
    assert again.value.overlaps(extremal.Enclosure.from_json(stored["value"]))
    printed = json.loads(run("optimize", DAMPED, "--param", "z=0.5..2", *WORST, "--json")[1])
    assert printed == again.to_json()
    assert all(
        printed[key] == stored[key] for key in stored.keys() - {"value", "attained", "boxes"}
    )


def test_exit_statuses(run):
    status, out, _ = run("optimize", DAMPED, "--param", "z=0.5..2", *WORST, "--effort", "1e-6")
    assert status == 3 and "--effort" in out
    status, out, _ = run("optimize", DAMPED, "--param", "z=-1..2", *WORST)
    assert status == 0 and "not stable at z = -1, so there is no worst case" in out


def test_the_progress_bar_shows_the_gap_on_standard_error(run):
    _, out, err = run("optimize", DAMPED, "--param", "z=0.5..2", *WORST, "--progress", "--json")
    assert json.loads(out)["status"] == "certified"
    assert "gap" in err and "of the budget" in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "give the system"),
        (f"{DAMPED} --minimize Peak", "'z' has no value"),
        (f"{DAMPED} --param z=1..2", "exactly one of"),
        (f"{DAMPED} --param z=2..1 --minimize Peak", "runs backward"),
        (f"{DAMPED} --param z=1,2 --minimize Peak", "write K=1..4"),
        (f"{DAMPED} --param z=1+--5% --minimize Peak", "cannot be negative"),
        (f"{DAMPED} --param z=1..inf --minimize Peak", "not a finite number"),
        (f"{DAMPED} --param z=1 --param z=2 --minimize Peak", "given twice"),
        (f"{DAMPED} --param z=1 --param y=1..2 --minimize Peak", "y appears nowhere"),
        (f"{DAMPED} --param s=1..2 --minimize Peak", "cannot name a parameter"),
        (f"{DAMPED} --param z=1..2 --minimize overshot", "did you mean Overshoot"),
        (f"{DAMPED} --param z=1..2 --minimize SettlingMin", "those are Overshoot"),
        (f"{DAMPED} --param z=1..2 --minimize z+Peak", "must stand alone"),
        (f"{DAMPED} --param z=1..2 --minimize z --subject-to Peak=1", "not an inequality"),
        (f"{DAMPED} --param z=1..2 --minimize z --subject-to Peak<z", "only with a number"),
        (f"{DAMPED} --param z=1..2 --minimize Peak --digits 201", "limit of 200"),
        (f"{DAMPED} --param z=1..2 --minimize Peak --plot z.gif", "must end in"),
        ("1/(a*s^2+s+1) --param a=0..2 --minimize Peak", "order drops"),
        ("1/(s+sqrt(a)) --param a=1..2 --minimize Peak", "must be rational"),
        ("s^2/(s+a) --param a=1..2 --minimize Peak", "improper"),
        ("1/(s+a)^13 --param a=1..2 --minimize Peak", "limit of 12"),
        ("1/(s+a^1000) --param a=1..2 --minimize Peak", "limit of degree"),
        ("s/(s+a) --param a=1..2 --minimize Overshoot", "final value is zero"),
        ("(s+a)/(s+1)^2 --param a=-1..2 --minimize Overshoot", "final value is zero"),
        ("--den 1,a,1 --initial 1 --param a=1..2 --minimize Peak", "initial values"),
        ("--den 1,1,1 --initial 1,c --param c=-1..1 --minimize FirstExtremalTime", "jumps"),
    ],
)
def test_bad_input_gets_one_line(run, arguments, cause):
    status, out, err = run("optimize", *arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_the_ways_in_agree():
    options = {"maximize": "Peak", "digits": 8}
    results = [
        extremal.optimize("G(s) = K/(s^2+s+K);", "K=1..4", **options),
        extremal.optimize((["K"], [1, 1, "K"]), {"K": (1, Fraction(4))}, **options),
        extremal.optimize(num="K", den="[1 1 K]", params={"K": "2.5+-60%"}, **options),
        extremal.optimize("1/(s^2+s)", {"K": [1.0, 4.0]}, controller="K", **options),
    ]
    assert {(result.value, result.system) for result in results} == {
        (results[0].value, (("4",), ("1", "1", "4")))
    }


def test_a_plot_is_saved(run, tmp_path):
    path = tmp_path / "worst.svg"
    assert run("optimize", DAMPED, "--param", "z=0.5..2", *WORST, "--plot", path)[0] == 0
    assert "Largest Overshoot: 16.3034 %" in path.read_text()


def test_a_curve_shows_a_needle_and_marks_it():
    ax, _ = drawn("1/(s^2+(1.5-1/(1+1e10*(p-0.7312)^2))*s+1)", "p=0..1", maximize="Overshoot")
    curve, mark = ax.lines
    assert max(curve.get_ydata()) == pytest.approx(44.434, abs=0.01)
    assert list(mark.get_xydata()[0]) == pytest.approx([0.7312, 44.434], rel=1e-3)


def test_a_design_shows_its_constraint_and_what_is_left_out():
    options = {"controller": "K", "maximize": "K", "subject_to": "Overshoot<=5"}
    ax, legend = drawn("1/(s+1)^3", "K=0.1..10", **options)
    assert legend == ["breaks a constraint", "unstable", "optimum"]
    assert (ax.get_ylabel(), ax.get_xscale()) == ("Overshoot (%)", "log")
    assert ax.lines[-1].get_ydata()[0] == pytest.approx(5, abs=0.01)


def test_a_map_is_a_slice_through_the_optimum():
    ax, _ = drawn("g/(s+a+b)", ["a=1..2", "b=1..3", "g=1..5"], maximize="Peak")
    assert list(ax.lines[0].get_xydata()[0]) == [1, 1]
    assert ax.get_title().endswith("g = 5")
    heights = ax.collections[0].get_array()
    assert (heights.min(), heights.max()) == pytest.approx((1, 2.5))


def test_a_plot_marks_the_witness_of_instability():
    assert drawn(DAMPED, "z=-1..1", maximize="Peak")[1] == ["unstable", "proved unstable"]
