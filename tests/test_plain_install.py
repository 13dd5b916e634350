"""What works with none of the extras installed."""

import subprocess
import sys

SCRIPT = """
import sys
sys.modules.update(dict.fromkeys(["numpy", "scipy", "control", "sympy", "matplotlib"]))
import extremal
compat = extremal.compat
print(compat.step_info("1/(s^2+s+1)")["Overshoot"], compat.margin("2/(s^3+3s^2+2s)")[0])
"""


def test_compat_needs_numpy_only_for_arrays():
    printed = subprocess.check_output([sys.executable, "-c", SCRIPT], text=True)
    assert printed == "16.303353482158048 3.0\n"
