"""`residue`: partial fractions with exact multiplicities."""

from __future__ import annotations

from collections.abc import Mapping

from extremal.analysis.complex_residue import complex_residue
from extremal.analysis.residue import partial_fractions
from extremal.errors import InputError
from extremal.notation.reading import Floats, Number, read_digits, read_floats_option
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.readers.forms import SystemLike
from extremal.readers.options import read_effort
from extremal.readers.system import complex_coefficients, read_system
from extremal.results.residue import PartialFractions


def residue(
    system: SystemLike,
    den: object = None,
    *,
    digits: int = 30,
    controller: SystemLike | None = None,
    dt: Number | None = None,
    zoh: Number | None = None,
    delay: Number | None = None,
    params: Mapping[str, Number] | None = None,
    input: int | None = None,
    output: int | None = None,
    effort: float = 1,
    floats: Floats = "binary",
) -> PartialFractions:
    """Certified partial fractions, as `residue(num, den)` or of any system that `step` takes.

    As in SciPy and Octave, a repeated pole is listed once for each power, ascending, and a pole
    that the numerator cancels is kept, with the residue 0. Poles are in order of modulus.
    The coefficients of `num` and `den` may be complex, and then so is `k`.
    Raises UndecidedError if it can't be told whether irrational poles coincide.

    >>> residue([1], [1, 4, 5, 2])
    <PartialFractions certified: r=[-1, 1, 1], p=[-1, -1, -2], k=[]>
    """
    digits, effort, floats = read_digits(digits), read_effort(effort), read_floats_option(floats)
    with working_precision(BASE_BITS):
        given = system if den is None else (system, den)
        keywords = {"dt": dt, "zoh": zoh, "delay": delay, "input": input, "output": output}
        try:
            function = read_system(given, floats, controller, params=params, **keywords)
        except InputError:
            pair = complex_coefficients(given, floats, params)
            if pair is None or any(x is not None for x in (controller, *keywords.values())):
                raise
            return complex_residue(*pair, digits, effort)
        return partial_fractions(function, digits, effort)
