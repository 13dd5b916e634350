"""The typed grammar, against the same systems written as plain fractions."""

from fractions import Fraction

import control
import numpy as np
import pytest
from scipy import signal, sparse

from extremal import InputError, analyze
from extremal.cli.main import main
from extremal.notation.reading import read_real, read_reals, read_roots
from extremal.notation.writing import exact_text
from extremal.readers.system import read_channels, read_described, read_open_loop, read_system


def keys(system, **keywords):
    """The description, with a monic denominator and each list as one string."""
    found = read_system(system, **keywords).describe()
    leading = Fraction(found["den"][0])
    return {
        key: " ".join(str(Fraction(x) / leading) for x in value) if type(value) is list else value
        for key, value in found.items()
    }


@pytest.mark.parametrize(
    ("text", "num", "den"),
    [
        ("feedback(tf(1,[1 3]),1)", "1", "1 4"),
        ("feedback(tf(1,[1 3]))", "1", "1 4"),
        ("feedback(tf(1,[1 3]),1,+1)", "1", "1 2"),
        ("feedback(1/(s+3), 2, sign=1)", "1", "1 1"),
        ("feedback(tf(4,[1 2 0]),tf(1,[0.1 1]))", "4 40", "1 12 20 40"),
        ("feedback(1/[s (s+1)], 1)", "1", "1 1 1"),
        ("1/[s^2 +2s +1]", "1", "1 2 1"),
        ("2*tf(1,[1 1])*tf([1 3],[1 2 5])", "2 6", "1 3 7 5"),
        ("series(1/s, 1/(s+1), 2)", "2", "1 1 0"),
        ("parallel(1/s, tf(1,[1 1]))", "2 1", "1 1 0"),
        ("tf(1,[1 1])^2 - 1", "-1 -2 0", "1 2 1"),
        ("minreal(tf([1 1],conv([1 1],[1 2])))", "1", "1 2"),
        ("tf(2*[1 -2], [conv([1 1],[1 2]) 0])", "2 -4", "1 3 2 0"),
        ("tf([1 - 2], poly([-1 -2]))", "-1", "1 3 2"),
        ("tf(1, poly([0 1; -2 -3]))", "1", "1 3 2"),
        ("tf([1],[1 2 3],0);", "1", "1 2 3"),
        ("tf(c(1, 2), c(1, 3, 5))", "1 2", "1 3 5"),
        ("tf((1, 2), (1 3 5))", "1 2", "1 3 5"),
        ("tf([(1 -2) 2], [1; 3; 5])", "-1 2", "1 3 5"),
        ("zpk([],[-1+1im,-1-1im],2)", "2", "1 2 2"),
        ("zpk(-1,[-3±i -2],1)", "1 1", "1 8 22 20"),
        ("zpk([],[-3+-i],1)", "1", "1 6 10"),
        ("zpk([],[-3+1i, -3+-1i],1)", "1", "1 6 10"),
        ("sys = ss([0 1; -2 -3], [0 1]', [1 0], 0)", "1", "1 3 2"),
        ("ss([[0, 1], [-2, -3]], [[0], [1]], [1, 0], 1)", "1 3 3", "1 3 2"),
        ("ss([0 1\n0 0] - [0; 1]*[2 3], [0; 1], [1 0], 0)", "1", "1 3 2"),
        ("dss([0 2; -2 -3], [0; 1], [1 0], 0, [2 0; 0 1])", "1", "1 3 2"),
        ("ss(-eye(2), [1; 2], [1 0] + zeros(1, 2), zeros(1))", "1 1", "1 2 1"),
        ("zpk(ss(tf(1, [1 2])))", "1", "1 2"),
        ("zeros = [-1]; zpk(zeros, [-2], 1)", "1 1", "1 2"),
        ("pid(2,3,4)", "4 2 3", "1 0"),
        ("pid(2,0,4,0.5)", "10 4", "1 2"),
        ("pid(2)", "2", "1"),
        ("pidstd(2,4)", "2 1/2", "1 0"),
        ("pidstd(2,Inf,1,10)", "22 20", "1 10"),
        ("s = tf('s'); G = 1/(s+1); G(s) = feedback(G/s, 1);", "1", "1 1 1"),
        ("z = []; p = [-1 -2]; zpk(z, p, 3)", "3", "1 3 2"),
    ],
)
def test_continuous_models(text, num, den):
    assert keys(text) == {"num": num, "den": den}


@pytest.mark.parametrize(
    ("system", "keywords", "num", "den", "dt"),
    [
        ("1/(z-0.5)", {}, "1", "1 -1/2", "1"),
        ("z^-1/(1-0.5z^-1)", {"dt": "0.1"}, "1", "1 -1/2", "0.1"),
        ("tf(1,[1 -0.5],0.1)/z", {}, "1", "1 -1/2 0", "0.1"),
        ("tf([1], [1, -0.5], dt=0.1)", {}, "1", "1 -1/2", "0.1"),
        ("tf(1,[1 -0.5],-1)", {}, "1", "1 -1/2", "1"),
        ("tf(1,[1 -0.5],'Ts',2,'InputDelay',2)", {}, "1", "1 -1/2 0 0", "2"),
        ("tf(1,[1 -0.5])", {"dt": 2}, "1", "1 -1/2", "2"),
        ("1/(z-0.5)", {"dt": 2, "delay": 4}, "1", "1 -1/2 0 0", "2"),
        (([1], [1, -0.5]), {"dt": 2, "controller": ([1], [1, 0])}, "1", "1 -1/2 1", "2"),
        ("pid(2,3,4,0.5,0.25)", {}, "10 -73/4 69/8", "1 -3/2 1/2", "0.25"),
        ("c2d(1/(s+1),1,'tustin')", {}, "1/3 1/3", "1 -1/3", "1"),
        ("c2d(tf(1,[1 0 0]),2)", {"dt": 2}, "2 2", "1 -2 1", "2"),
        ("1/s", {"zoh": 1, "delay": "1.25"}, "3/4 1/4", "1 -1 0 0", "1"),
        (control.tf([1], [1, 0.5], 0.25), {}, "1", "1 1/2", "0.25"),
        (control.ss(0.5, 1, 1, 0, True), {"dt": 3}, "1", "1 -1/2", "3"),
        (signal.dlti([1], [1, 0.5]), {}, "1", "1 1/2", "1"),
        (signal.dlti([], [0.5], 2, dt=0.1), {"floats": "decimal"}, "2", "1 -1/2", "0.1"),
    ],
)
def test_discrete_models(system, keywords, num, den, dt):
    assert keys(system, **keywords) == {"num": num, "den": den, "dt": dt}


def test_dead_time():
    alone = {"num": "1", "den": "1 1", "delay": "0.5"}
    assert keys("exp(-0.5*s)/(s+1)") == keys("1/(s+1)", delay="1/2") == alone
    assert keys("tf(1,[1 1],'InputDelay',0.25)*e^(-s/4)") == alone
    loop = {"num": "2", "den": "1 1 0", "delay": "0.5", "controller": "1"}
    assert keys("1/(s+1)", delay=0.5, controller="2/s") == loop
    assert keys("feedback(2/s*tf(1,[1 1],InputDelay=0.5),1)") == loop
    assert read_open_loop("1/(s+1)", delay=0.5, controller="2/s").loop is None
    assert keys("3/(s+3)*feedback(exp(-s)/s, exp(-2s)/(s+2))") == {
        "num": "3 6",
        "den": "1 5 6 0",
        "delay": "1",
        "loop_num": "1 3",
        "loop_delay": "3",
    }


@pytest.mark.parametrize(
    ("system", "keywords"),
    [
        ("feedback(exp(-s)/s, 2/(s+2))", {}),
        ("exp(-s)/s", {"controller": "pid(1,2)"}),
        ("sqrt(2)/(z-0.5)", {"dt": "pi"}),
        ("1/(s^3+2s+1)", {"zoh": "0.1", "delay": "0.15", "controller": "2(z-0.5)/z"}),
        ("1/(s+1)", {"zoh": "0.1", "controller": "2"}),
        ("c2d(1/(s+1),0.1)", {"controller": "c2d(1/(s+2),0.1)", "delay": "0.2"}),
        ("minreal(feedback(K*c2d(1/(s+1),0.1)^2/z, 1/z, 1))", {"params": {"K": 3}}),
    ],
)
def test_a_description_reads_back(system, keywords):
    first = read_system(system, **keywords)
    second = read_described(first.describe())
    assert second.describe() == first.describe() or "system" in first.describe()
    for part in ("numerator", "denominator"):
        a, b = (getattr(each, part).balls(80) for each in (first, second))
        assert all(x.overlaps(y) for x, y in zip(a.coeffs(), b.coeffs(), strict=True))


def test_named_constants():
    expected, params = keys("4/(s^2+1.5s+4)"), {"K": 4, "c": "3K/8"}
    assert keys("K/(s^2+c(s)+K)", params=params) == expected
    assert (
        keys(("K", "1,c,K"), params=params) == keys((4, [1, "c", "K"]), params=params) == expected
    )
    assert keys("K/(s^2+1.5s)", controller="K/4", params=params) == expected
    assert keys(("1", "conv([1 1],[1 2])"))["den"] == "1 3 2"


def test_forms_in_python():
    expected = keys("1/(s+1)")
    row = np.array([[1.0, 1.0]])
    assert keys((-1, 1, 1, 0)) == keys(([[1]], row)) == keys((1, [[1, 1]])) == expected
    unit = np.ones((1, 1), dtype=np.uint8)
    assert keys((sparse.csc_matrix([[-1.0]]), unit, sparse.coo_array(unit), None)) == expected
    assert keys({"A": -2, "B": 2, "C": 1, "E": 2, "other": "x"}) == expected


def test_channels():
    model = (np.diag([-1, -2]), np.eye(2), [[1, 2], [3, 4], [5, 6]], 0)
    assert [len(row) for row in read_channels(model)] == [2, 2, 2]
    assert [len(row) for row in read_channels(model, input=2)] == [1, 1, 1]
    assert keys(model, input=2, output=3) == {"num": "6 6", "den": "1 3 2"}
    with pytest.raises(InputError, match="2 inputs and 3 outputs; choose"):
        read_system(model)
    with pytest.raises(InputError, match="input: the model has 2 inputs, counted from 1"):
        read_system(model, input=0)


def test_a_starting_state():
    model = control.ss([[0, 1], [-2, -3]], [[0], [5]], [[1, 0]], 7)
    assert analyze(system=model, initial=np.array([1, 4])).peak == analyze([1, 3, 2], [1, 4]).peak


def test_pairs_of_roots():
    def roots(text):
        return [exact_text(z) for z in read_roots(text)]

    for text in ("-3±i", "-3+-i", "-3 +/- i", "-3+i, -3+-1i", ["-3 ± 1i"], "c(-3+im, -3-im)"):
        assert roots(text) == ["-3+1j", "-3-1j"]
    assert roots("-1 ±2j") == ["-1", "0+2j", "0-2j"]
    assert roots("-3+-i, -3+i, -3+-i") == ["-3-1j", "-3+1j", "-3+1j", "-3-1j"]
    assert roots("-3+-1") == ["-4"] and read_reals("1+-2") == (-1,)


def test_the_index_of_a_root_has_a_limit():
    with pytest.raises(InputError, match="limit of 1,000"):
        read_real("2^(1/1001)")
    assert exact_text(read_real("2^0.1234")) == "exp(log(2)*0.1234)"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("feedback(tf(1,[1 3]),,1)", r"character 22 \(',1\)'\): unexpected ','"),
        ("1/(s+1) + 2/(s+K)", r"character 16 \('K\)'\): 'K' is unknown"),
        ("s² + 1/(s+K)", r"character 11 \('K\)'\)"),
        ("2*tf(1,[1 3)", r"character 12 .*unexpected '\)'"),
        ("2*tf(1,[1 3]", r"character 5 .*never closed"),
        ("2*tf(1,[0 0])", r"character 3 .*den of tf: the denominator is zero"),
        ("1/(s+1)*tf(1,[1 1],0.1)", r"character 9 .*sample the continuous one"),
        ("tf(1,[1 1],0.1)+tf(1,[1 1],0.2)", "sample times 0.1 and 0.2 differ"),
        ("tf(1,[0,5 1,5])", "mixes separators"),
        ("tf(1,[1 2; 3 4])", "not a matrix"),
        ("tf(1,[1 1]*[1 2])", "conv multiplies"),
        ("tf(1,[1 1],'Variable','z^-1')", "no property 'variable'"),
        ("tf(1,[1 1],'InputDelay')", "properties come last"),
        ("zpk([],[-1])", r"must be zpk\(zeros"),
        ("minreal(1/s, 1e-3)", "no tolerance"),
        ("feedback(1/s,1,2)", "sign must be"),
        ("c2d(1/s,1,'foh')", "'zoh' or 'tustin'"),
        ("c2d(feedback(exp(-s)/s,1),1)", "cannot be sampled"),
        ("exp(s)/(s+1)", "cannot be negative"),
        ("1/(s+1)/exp(-s)", "negative"),
        ("exp(-s)/(1+exp(-s)/s)", "feedback"),
        ("exp(-s)/s+exp(-2s)", "several different delays"),
        ("feedback(feedback(exp(-s)/s,1),1)", "loop around a loop"),
        ("exp(-s^2)", "not a rational function"),
        ("ss(eye(1e9),1,1,0)", "a size is a whole number from 1 to 500"),
        ("1/s; 2/s", "unexpected ';'"),
        ("ss([],[],[],[])", "empty"),
        ("tf(" * 60 + "1" + ")" * 60, "nested"),
        ("tf(2,1)^999999999999", "limit"),
        ("a=[1 1];" + "a=[a a];" * 40 + "tf(1,a)", "limit"),
    ],
    ids=lambda text: text[:30],
)
def test_errors_name_the_cause_and_the_place(text, message):
    with pytest.raises(InputError, match=message):
        read_system(text)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["step", "--A", "", "--B", "", "--C", ""], "--A: the matrix is empty"),
        (["step", "--A", "", "--B", "", "--C", "", "--D", "0"], "--A: the matrix is empty"),
        (["step", "tf(1,[0])"], "system: at character 1"),
        (["step", "ss([1 2],1,1,0)"], "system: at character 1"),
        (["step", "1/(s+1)", "--dt", "1"], "--dt: the system is in continuous time"),
        (["step", "1/z", "--zoh", "1"], "--zoh: the system is in discrete time"),
        (["step", "1/z", "--delay", "0.5"], "--delay: in discrete time a delay must be a whole"),
        (["step", "1/s", "--zoh", "1", "--controller", "tf(1,[1 1])"], "--controller: a contin"),
        (["step", "K/s", "--param", "K"], "--param: write NAME=VALUE"),
        (["step", "K/s", "--param", "s=1"], "--param: 's' cannot be"),
        (["analyze", "--A", "[-1]", "--C", "1", "--initial", "1 2"], "--initial: the state has 1"),
        (["analyze", "1/(s+1)", "--initial", "1"], "--initial: a starting state needs"),
    ],
)
def test_an_error_names_only_options_that_were_given(arguments, message, capsys):
    assert main(arguments) == 2
    assert capsys.readouterr().err.startswith(f"extremal: {message}")
