import io
import json
import os
import subprocess
from html.parser import HTMLParser
from math import log
from xml.etree import ElementTree

import numpy
import pytest
from numpy.polynomial import Polynomial
from outside_tools import require_tool
from pytest import approx

from extremal.report.validation_plots import picture
from extremal.testing.assertions import validate_function
from extremal.validate.selection import own_case

HOSTILE = "</td><script>document.title='owned'</script><img src=x>&amp;\x1b[31m\x00"
PROBLEMS = [
    {"id": HOSTILE, "num": "1", "den": "1 1 1"},
    {"id": "right", "num": "1", "den": "1 1"},
    {"id": "crashed", "num": "1", "den": "1 -1"},
    {"id": "swing", "den": "1 0.4 4", "initial": "1 1", "until": "7"},
    {"id": "poles", "task": "residue", "num": "1", "den": "1 3 2"},
]
RESULTS = [
    {"id": HOSTILE, "Overshoot": 12, "Undershoot": HOSTILE, HOSTILE: 1},
    {"id": "right", "Overshoot": 0, "Undershoot": 0},
    {"id": "crashed", "error": HOSTILE},
    {"id": "swing", "stationary": [0.2, 1e300]},
    {"id": "poles", "r": [0, 1], "p": [-1.5, -1.5]},
]


@pytest.fixture
def reports(run, write, tmp_path):
    problems, results = (
        write("p.json", json.dumps(PROBLEMS)),
        write("<b>.json", json.dumps(RESULTS)),
    )
    page, junit = tmp_path / "page.html", tmp_path / "junit.xml"
    files = ("--problems", problems, "--results", results, "--html", page, "--junit", junit)
    status, out, err = run("validate", *files)
    assert status == 1
    return out + err, page, junit


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


def test_text(reports):
    text = reports[0]
    assert "\x1b" not in text
    assert "swing: stationary: missed extremum" in text
    assert "reproduce   extremal validate --results" in text
    assert "FAILED: 7 failures in 4 cases" in text


def test_text_in_a_code_page_that_lacks_a_letter(run, write, monkeypatch):
    problems = write("p.csv", "id,num,den\nŁódź,1,1 1\n")
    monkeypatch.setattr("sys.stdout", stream := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    results = write("t.csv", "id,Peak\nŁódź,2\n")
    assert run("validate", "--problems", problems, "--results", results)[0] == 1
    assert b"\\u0141\xf3d\\u017a: Peak: wrong value" in stream.buffer.getvalue()


def test_junit(reports):
    suite = ElementTree.parse(reports[2]).find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["5", "2", "2"]
    assert suite[0].get("name").startswith("</td><script>")
    assert suite.find("testcase[@name='poles']/failure").get("type") == "wrong-multiplicity"
    assert len(suite.find("testcase[@name='right']")) == 0


def test_junit_fails_when_nothing_was_compared(run, steps, write, tmp_path):
    results = write("t.csv", "id,Peak\nfirst,unsupported\nsecond,unsupported\n")
    run("validate", "--problems", steps, "--results", results, "--junit", tmp_path / "j.xml")
    suite = ElementTree.parse(tmp_path / "j.xml").find("testsuite")
    assert (suite.get("failures"), suite.get("skipped")) == ("1", "2")


def check(page):
    assert not {"script", "img", "link"} & set(page.tags)
    assert not {"src", "href"} & page.attributes
    assert (page.tags.count("article"), page.tags.count("svg")) == (4, 5)
    assert "<script>document.title='owned'</script><img src=x>&amp;" in page.text


def test_the_page_stands_alone_and_keeps_text_as_text(reports):
    check(page := Page(reports[1].read_text(encoding="utf-8")))
    for title in ("The transient, and stationary", "The poles", "imaginary part", "y(t)"):
        assert title in page.text


def drawn(problem, answer):
    """The picture's curve, lines and dots, read back by its own axes as a reader would."""
    validation, _ = validate_function(lambda problem: answer, [own_case("case", problem)])
    page = picture(*validation.failures[0])
    x, y = (
        Polynomial.fit(*zip(*((at, float(text)) for at, text in page[key]), strict=True), 1)
        for key in ("x_ticks", "y_ticks")
    )
    curve = numpy.array([corner.split(",") for corner in page["curve"].split()], float).reshape(
        -1, 2
    )
    lines = {side: (x(a), y(b), x(c), y(d)) for side, a, b, c, d in page["lines"]}
    dots = [(side, round(x(a), 1), round(y(b), 1)) for side, a, b in page["dots"]]
    return x(curve[:, 0]), y(curve[:, 1]), lines, dots


def test_the_picture_has_the_true_curve_and_both_times():
    t, y, lines, _ = drawn({"num": "1", "den": "1 1", "delay": "2"}, {"SettlingTime": 4})
    assert y == approx(1 - numpy.exp(-numpy.maximum(t - 2, 0)), abs=0.005) and t[-1] > 6
    assert lines["true"][::2] == approx([2 + log(50)] * 2, abs=0.01)
    assert lines["got"][::2] == approx([4, 4], abs=0.01)


def test_the_picture_holds_each_sample_until_the_next():
    t, y, lines, _ = drawn({"num": "1.5", "den": "1 0.5", "dt": "0.5"}, {"Overshoot": 20})
    k = numpy.arange(len(t) // 2)
    assert len(k) > 6 and (t[::2], t[1::2]) == (
        approx(k / 2, abs=0.01),
        approx(k / 2 + 0.5, abs=0.01),
    )
    assert y == approx(numpy.repeat(1 - (-0.5) ** k, 2), abs=0.005)
    assert (lines["true"][1], lines["got"][1]) == approx((1.5, 1.2), abs=0.005)


def test_the_picture_has_both_sets_of_poles():
    dots = drawn({"task": "residue", "num": "1", "den": "1 2 5"}, {"p": [-3, -4]})[3]
    assert sorted(dots) == [("got", -4, 0), ("got", -3, 0), ("true", -1, -2), ("true", -1, 2)]


def test_the_picture_has_the_gain_and_both_crossovers():
    x, y, _, dots = drawn({"task": "frequency", "num": "10", "den": "1 0"}, {"gain_crossovers": 1})
    assert y == approx(20 - 20 * x, abs=0.1)
    assert sorted(dots) == [("got", 0, 20), ("true", 1, 0)]


@pytest.mark.slow
def test_the_page_in_chromium(reports, tmp_path):
    from matplotlib.image import imread

    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync"
    flags += " --disable-background-networking --disable-component-update --window-size=1200,2600"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    browser = [require_tool("chromium"), *flags.split(), f"--user-data-dir={tmp_path / 'profile'}"]
    shot = tmp_path / "page.png"
    arguments = [*browser, "--dump-dom", f"--screenshot={shot}", reports[1].as_uri()]
    dom = subprocess.run(arguments, capture_output=True, text=True, timeout=120, check=True).stdout
    check(Page(dom))
    assert "<title>extremal validate: " in dom
    pixels = (imread(shot)[..., :3] * 255).round()
    failure_bars = (pixels == (0xCF, 0x4A, 0x0C)).all(axis=-1).sum()
    assert failure_bars > 26 * 100


def test_a_pass_by_atol_does_not_count_as_no_digits(run, write):
    problems = write("p.csv", "id,num,den\ntiny,1e-20,1 1\none,1,1 1\n")
    results = write("t.csv", "id,SteadyStateValue\ntiny,0\none,1.000000001\n")
    status, out, _ = run("validate", "--problems", problems, "--results", results)
    (row,) = (line for line in out.splitlines() if line.startswith("step/"))
    assert (status, " ".join(row.split()[1:-1])) == (0, "2 (1 by atol) 9.0 9.0")
