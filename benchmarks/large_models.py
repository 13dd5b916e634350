"""step_info on generated structural models, as a ratio to python-control's CPU time.

Run: python benchmarks/large_models.py [STATES ...]
"""

import resource
import sys
from importlib import import_module

import numpy as np
from measure import cpu_seconds

import extremal

sys.modules["slycot"] = None  # python-control is quicker without it
control = import_module("control")


def modal(states, seed=0):
    """Decoupled modes from 0.6 to 60 rad/s with 0.5 to 2% damping, as in a flexible structure."""
    draw, modes = np.random.default_rng([states, seed]), states // 2
    frequency, damping = 0.6 * 100 ** draw.random(modes), 0.005 * 4 ** draw.random(modes)
    stiffness, friction = np.diag(frequency**2), np.diag(2 * damping * frequency)
    return second_order(stiffness, friction, draw.normal(size=modes), draw.normal(size=modes))


def coupled(states, seed=0):
    """A chain of masses, springs and dampers, which does not decouple."""
    draw, masses = np.random.default_rng([states, seed]), states // 2
    links = np.eye(masses) - np.eye(masses, k=-1)
    stiffness = links.T @ np.diag(draw.uniform(200, 900, masses)) @ links
    friction = links.T @ np.diag(draw.uniform(1, 3, masses)) @ links + 0.2 * np.eye(masses)
    return second_order(stiffness, friction, draw.normal(size=masses), draw.normal(size=masses))


def dense(states, seed=0):
    """The decoupled model in a random orthogonal basis, so that no entry is zero."""
    model = modal(states, seed)
    basis = np.linalg.qr(np.random.default_rng(seed).normal(size=(states, states)))[0]
    return control.ss(basis.T @ model.A @ basis, basis.T @ model.B, model.C @ basis, 0)


def second_order(stiffness, friction, forces, sensors):
    zero = np.zeros_like(forces)
    a = np.block([[0 * stiffness, np.eye(len(zero))], [-stiffness, -friction]])
    return control.ss(a, np.r_[zero, forces][:, None], np.r_[sensors, zero], 0)


def certified(model):
    assert extremal.step_info(model).status == "certified"


if __name__ == "__main__":
    certified(modal(4)), control.step_info(modal(4))  # imports
    print("model    states  extremal  python-control  ratio  peak memory")
    for states in [int(n) for n in sys.argv[1:]] or [48, 120, 270, 500]:
        for kind in (modal, coupled, dense):
            model = kind(states)
            ours, theirs = cpu_seconds(certified, model), cpu_seconds(control.step_info, model)
            memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            print(
                f"{kind.__name__:8} {states:6} {ours:7.2f} s {theirs:13.2f} s "
                f"{ours / theirs:6.1f} {memory:9.0f} MB",
                flush=True,
            )
