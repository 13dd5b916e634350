"""The other ways to find all stationary points of a transient on a range."""

import re
import resource
import subprocess

import mpmath


def mpmath_points(num, den, until, digits):
    """What a careful user would write: roots, a scan of the slope, and findroot. Unproved."""
    with mpmath.workdps(digits + 5):
        roots = mpmath.polyroots(den, maxsteps=200, extraprec=60)
        modes = [
            (
                s,
                mpmath.polyval(num, s)
                / mpmath.polyval(den, s, derivative=True)[1]
                * (1 + (s.imag > 0)),
            )
            for s in roots
            if s.imag >= 0
        ]
        slopes = [(s, s * weight) for s, weight in modes]

        def total(terms, t):
            return sum((weight * mpmath.exp(s * t)).real for s, weight in terms)

        # Four samples to the fastest time constant, or about 12 to a half period.
        grid = mpmath.linspace(0, until, int(4 * until * max(abs(s) for s in roots)) + 2)[1:]
        signs = [total(slopes, t) > 0 for t in grid]
        times = [
            mpmath.findroot(
                lambda t: total(slopes, t), grid[k : k + 2], solver="anderson", verify=False
            )
            for k in range(len(grid) - 1)
            if signs[k] != signs[k + 1]
        ]
        return [(t, total(modes, t)) for t in times]


def child_seconds(command, text=None):
    """A program's CPU time, and its output."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run(command, input=text, capture_output=True, text=True, timeout=300).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output


def sollya_points(real_form, start, until, digits):
    """Sollya's CPU time for `findzeros`, less its start-up, and how many ranges it gave.

    It is given the slope in closed form, free of charge: it can't take the equation itself.
    """
    terms = []
    for term in real_form:
        if hasattr(term, "A"):
            terms.append(f"({term.A[0]})*exp(({term.s})*x)")
        else:
            wave = f"({term.B[0]})*cos({term.omega}*x)+({term.C[0]})*sin({term.omega}*x)"
            terms.append(f"({wave})*exp(({term.alpha})*x)")
    setting = f"verbosity=0!; prec={int(digits * 3.33) + 28}!; diam=1e-{digits}/{until}!;"
    setting += f"f={'+'.join(terms)};"
    idle, _ = child_seconds(["sollya"], setting + "quit;")
    search = f'print("found", length(findzeros(f, [{start};{until}])));'
    seconds, output = child_seconds(["sollya"], setting + search + "quit;")
    return seconds - idle, int(re.search(r"found (\d+)", output)[1])
