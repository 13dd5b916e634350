"""What a corpus case says of its problem's numbers as doubles."""

from fractions import Fraction

from extremal.checker.arithmetic.functions import imaginary_part
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.claims.audit import Audit, check_double
from extremal.checker.claims.entry import StoredValue
from extremal.checker.workspace import ROUGH_BITS

_SYSTEM = ("num", "den", "roots", "initial", "dt", "zoh", "delay", "loop_num", "loop_delay")
_SETTINGS = ("until", "levels", "at", "settling_threshold", "rise_limits", "drop")


def check(audit: Audit) -> None:
    if "binary64" in audit.record:
        audit.fact(audit.record["binary64"], lambda: _are_doubles(audit.problem))
    if "doubles" in audit.record:
        audit.claim(audit.record["doubles"], lambda entry: _check_nearest(audit, entry))


def _are_doubles(problem: StoredValue) -> bool:
    given = (problem[key] for key in _SYSTEM if key in problem)
    lists = (entry.items() if isinstance(entry.value, list) else [entry] for entry in given)
    numbers = [Lazy.of(item.number()) for items in lists for item in items if item.value != "?"]
    return all(_is_double(x.real) and _is_double(imaginary_part(x)) for x in numbers)


def _is_double(x: Lazy) -> bool:
    if not x.sign():
        return True
    try:
        nearest = float(x.accurate(ROUGH_BITS).fraction())
    except OverflowError:
        return False
    return not x.compare(Fraction(nearest))


def _check_nearest(audit: Audit, doubles: StoredValue) -> None:
    def check_one(entry: StoredValue, text: StoredValue, is_complex: bool) -> None:
        if isinstance(text.value, list):
            for pair in zip(audit.listed(entry, len(text.items())), text.items(), strict=True):
                check_one(*pair, is_complex)
        elif text.value in (None, "?"):
            audit.equals(entry, None)
        elif is_complex:
            z = Lazy.of(text.number())
            check_double(entry["re"], z.real)
            check_double(entry["im"], imaginary_part(z))
        else:
            check_double(entry, Lazy.of(text.real()))

    for key in (*_SYSTEM, *_SETTINGS):
        if key in doubles and key in audit.problem:
            check_one(doubles[key], audit.problem[key], key == "roots")
