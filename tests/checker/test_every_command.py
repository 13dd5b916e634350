"""What each command prints with --json is confirmed, and is refuted once a claim is falsified."""

import json
import random
import shlex
from itertools import islice

import pytest
from checker.helpers import verdicts
from falsifying import falsifications, move

from extremal.checker.claims.record import check_record

TWO_OUTPUTS = "--A '[0 1; -2 -3]' --B '[0; 1]' --C '[1 0; 1 1]'"
COMMANDS = {
    "vandermonde": "vandermonde --roots -1,i",
    "amplitudes": "amplitudes (s+3)/(s^3+s+1)",
    "resultant": "resultant 1,3,2 1,1",
    "conditions": "conditions --den 1,6,11,6 --initial 1,1,-11",
    "tau alone": "conditions --den 1,6,11,6",
    "design": "design --pattern r,p --tau 2",
    "compensator": "design --compensator -2,3",
    "decompose": "decompose --roots -1,-1+2j,-1-2j --initial 1,0,-5 --count 3",
    "complex residues": "residue --num 1,i --den 1,2+i,3",
    "residues in z": "residue 1/(s^2+s) --zoh 0.1",
    "sequence": "analyze z/(z^2-z+0.5) --until 10 --zeros",
    "pulses": "analyze z^2/(z^3*(z-0.5))",
    "late tie": "analyze --den 1,-1.99998,0.9999800001 --initial 0,1 --dt 1",
    "channels": f"step {TWO_OUTPUTS}",
    "typed model": "step 'feedback(c2d(tf(1,[1 1]),0.5)*tf([1 0],[1 -1],0.5),1)'",
    "samples": "step 0.5/(z^2-z+0.5) --until 10 --integrals",
    "equal moduli": "step (z+1)/(z^7-0.75)",
    "delay": "step exp(-0.5*s)/(s^2+s+1) --until 9 --integrals",
    "corners": "step 'feedback(exp(-s/4)*(s+2)/(s+1), 3/(s+2))' --until 2",
    "jumps": "step exp(-s)/(s+1) --controller 0.5+0.5/s+0.3*s --until 4",
    "one sign": "step 0.25*exp(-s)/s --controller 1 --integrals",
    "staircase": "step --controller 1 (-0.5)*exp(-s)",
    "root at 0": "step exp(-0.5*s)/(s-1) --controller 1",
    "frequency": "frequency 2/(s^3+3*s^2+2*s)",
    "frequency in z": "frequency 0.1/(z-0.9) --dt 0.01",
    "delay margins": "frequency 1/(5*s+1) --delay 1 --controller 2+0.5/s",
    "singular values": f"frequency {TWO_OUTPUTS}",
}
STATIONARY = "design --pattern r,p --stationary"
LABELS = ("input", "output", "unique_within")  # a smaller distance is true as well
PROOFS = {"proof": "prove --den 1,1,1 --initial 1,0 --until 5", "step": "prove 1/(s^2+s+1) --step"}


def printed(run, command):
    status, out, _ = run(*shlex.split(command), "--json")
    assert status == 0
    return json.loads(out)


@pytest.mark.parametrize("name", COMMANDS)
def test_it_is_confirmed(run, name):
    assert check_record(printed(run, COMMANDS[name])) == []


@pytest.mark.slow
@pytest.mark.parametrize("name", [*COMMANDS, "stationary"])
def test_a_falsified_claim_is_refuted(run, name):
    data, count = printed(run, COMMANDS.get(name, STATIONARY)), 6 if name in COMMANDS else 1
    assert name in COMMANDS or check_record(data) == []
    changes = (x for x in falsifications(data, random.Random(19)) if not {*LABELS} & {*x[0]})
    chosen = dict(islice(changes, count))
    assert len(chosen) == count
    passed = [at for at, x in chosen.items() if "refuted" not in {v for _, v in verdicts(x)}]
    assert passed == []


@pytest.mark.slow
@pytest.mark.parametrize("name", ["samples", "delay", "corners", "jumps"])
def test_a_dropped_stationary_point_of_a_step_response(run, name):
    data = printed(run, COMMANDS[name])
    for points in (data["stationary"][1:], data["stationary"][:-1], None):
        ((claim, verdict),) = verdicts(data | {"stationary": points})
        assert claim.startswith("stationary") and verdict == "refuted"


def test_a_fault_in_one_channel_is_placed(run):
    data = printed(run, COMMANDS["channels"])
    data["channels"][1]["stability"] = "marginal"
    assert verdicts(data) == {("channels[1].stability", "refuted")}
    data["channels"][1] |= {"stability": "stable", "status": "undecided"}
    assert verdicts(data) == {("status", "refuted")}


@pytest.mark.parametrize(
    ("name", "change", "claim"),
    [
        ("proof", lambda r: r.update(bound="0.9999999999"), "bound"),
        ("proof", lambda r: r.update(when="0.001"), "reached"),
        ("proof", lambda r: r["stationary"].pop(), "stationary"),
        ("step", lambda r: move(r["metrics"]["Overshoot"], 9), "metrics.Overshoot"),
    ],
)
def test_the_numbers_of_a_coq_proof(run, name, change, claim):
    data = printed(run, PROOFS[name])
    assert check_record(data) == []
    change(data)
    assert verdicts(data) == {(claim, "refuted")}


def test_a_model_that_is_given_by_its_matrices(run):
    """Past order 200 a result has them. Here two groups of states share a pole, which cancels."""
    a = "[-1 0 0 0; 0 0 0 1; 0 0 -3 0; 0 -2 0 -3]"
    data = printed(run, f"step --A '{a}' --B '[1;0;2;1]' --C '[1 5 -2 1]' --D 1")
    del data["problem"]["num"], data["problem"]["den"]
    data["problem"] |= {"ss_a": a.strip("[]").replace(";", "").split(), "ss_d": "1"}
    data["problem"] |= {"ss_b": ["1", "0", "2", "1"], "ss_c": ["1", "5", "-2", "1"]}
    assert data["cancelled"] and check_record(data) == []
    data["problem"]["ss_a"][7] = "1.001"
    assert ("integrals.ISE", "refuted") in verdicts(data)


def test_the_list_of_patterns_says_what_to_verify(run):
    (finding,) = check_record(printed(run, "design --list"))
    assert finding.verdict == "unconfirmed" and "written proof" in finding.reason
