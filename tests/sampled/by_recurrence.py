"""Sequences in plain fractions, and the definitions applied to their first samples."""

from fractions import Fraction
from itertools import pairwise

from flint import fmpq, fmpq_poly

Z = fmpq_poly([0, 1])


def fraction(x):
    return Fraction(int(x.p), int(x.q))


def texts(polynomial):
    return [str(c) for c in reversed(polynomial.coeffs())] or ["0"]


def pulse_response(num, den, count):
    """The coefficients of num/den in powers of 1/z."""
    order, samples = den.degree(), []
    for k in range(count):
        earlier = sum(den[order - j] * samples[k - j] for j in range(1, min(k, order) + 1))
        samples.append(((num[order - k] if k <= order else fmpq(0)) - earlier) / den[order])
    return samples


def step_response(num, den, count):
    return pulse_response(num * Z, den * (Z - 1), count)


def side(x):
    return (x > 0) - (x < 0)


def step_metrics(y, final):
    """In samples. The limit stands for all that follows `y`."""
    direction, size = side(final), abs(final)
    ahead = [x * direction for x in y]
    low, high = (next(k for k, x in enumerate(ahead) if 10 * x >= n * size) for n in (1, 9))
    peak = max([size, *map(abs, y)])
    outside = [k for k, x in enumerate(y) if 50 * abs(x - final) >= size]
    return {
        "RiseTime": high - low,
        "SettlingTime": outside[-1] + 1 if outside else 0,
        "SettlingMin": min([final, *y[high:]]),
        "SettlingMax": max([final, *y[high:]]),
        "Overshoot": 100 * (max([size, *ahead]) - size) / size,
        "Undershoot": -100 * min([fmpq(0), *ahead]) / size,
        "Peak": peak,
        "PeakTime": next((k for k, x in enumerate(y) if abs(x) == peak), None),
        "SteadyStateValue": final,
    }


def sign_changes(values):
    """(k, before, after) wherever a sign is left. The last may be cut short."""
    signs = [side(x) for x in values]
    places = [k for k in range(1, len(signs)) if signs[k - 1] not in (0, signs[k])]
    places = places if signs[0] else [0, *places]
    return [(k, signs[k - 1] if k else 0, next(filter(None, signs[k:]), 0)) for k in places]


def turns(values):
    changes = sign_changes([b - a for a, b in pairwise(values)])
    return [(k, "maximum" if a > 0 else "minimum") for k, a, b in changes if a * b < 0]


def draw_system(random, largest=9):
    """A stable system whose poles often repeat, or have one modulus, or are 0."""
    radii = [fmpq(random.randint(1, largest), 10) for _ in range(2)]
    den = fmpq_poly([1])
    for _ in range(random.randint(1, 3)):
        r = random.choice(radii)
        den *= random.choice(
            [
                *(Z - r, Z - r, Z + r, Z, Z**2 - r * r, Z**3 - r**3, Z**3 - r / 2),
                Z**2 - r * fmpq(random.randint(-3, 3), 2) * Z + r * r,
                Z**2 - r * fmpq(19, 10) * Z + r * r,
            ]
        )
    top = [random.randint(-3, 5) for _ in range(random.randint(1, den.degree() + 1))]
    return (fmpq_poly(top) if sum(top) else fmpq_poly([1])), den
