"""Every number in the papers' examples and captions, against its certified value.

A printed number is plain text if it is right to one unit in its last place. Otherwise it is
`off(text, digits)`, with the count of its significant digits that are right in the text at hand.
"""

from decimal import Decimal
from fractions import Fraction

import pytest

import extremal
from extremal import theory


def off(text, digits):
    return text, digits


def middle(value):
    if isinstance(value, extremal.ComplexEnclosure):  # enclosed roots aren't known to be conjugate
        assert value.im.overlaps(0)
        value = value.re
    if isinstance(value, extremal.Enclosure):
        assert value.hi - value.lo < 1e-20
        return value.to_fraction()
    return Fraction(value)


def record(value, text):
    true = middle(value)
    error = abs(true - Fraction(text))
    if error <= Fraction(10) ** Decimal(text).as_tuple().exponent and ("." in text or not error):
        return text
    leading = Decimal(float(true)).adjusted()
    return text, next(d for d in range(40) if error > Fraction(10) ** (leading - d))


def check(certified, *printed):
    texts = [item if isinstance(item, str) else item[0] for item in printed]
    assert [record(*both) for both in zip(certified, texts, strict=True)] == list(printed)


def real_form(analysis):
    """The coefficients of x(t): those of the real root first, then B and C."""
    terms = sorted(analysis.real_form, key=lambda term: hasattr(term, "omega"))
    return [c for term in terms for name in "ABC" for c in getattr(term, name, ())]


def test_the_record_tells_right_digits_from_wrong():
    third = Fraction(1, 3)
    assert record(third, "0.3333") == "0.3333"
    assert record(third, "0.33353") == off("0.33353", 3)
    assert record(third, "-0.3") == off("-0.3", 0)


class TestGZ2014:
    def test_third_order(self):
        roots, found = theory.published_roots("r,p"), theory.design("r,p")
        check([roots[1].im, found.tau], off("0.6435942526", 9), "2.414213563")  # (148), (149)
        slope = theory.basis_responses(roots, found.tau, 1)
        check(slope, "-0.3001615506", off("-0.2840244129", 9), off("-0.07330051053", 9))  # (150)
        check(theory.dn_weights(found.den), "11.65685425", "11.65685425", "3.414213562")  # (151)
        check(found.den[1:], "3", "3.414213562", "1.414213562")  # (152)
        check(found.initial[1:], off("-1.477984236", 9), off("1.631940262", 8))  # (153)
        check(real_form(found.analysis), "0.2177267", "0.7822733", "-0.74267947")  # (154)

    def test_third_order_existence_condition(self):
        """(125) is (150) times a constant."""
        slope = theory.basis_responses(theory.published_roots("r,p"), "1+sqrt(2)", 1)
        scale = Fraction("0.0800187074") / middle(slope[0])
        check([middle(x) * scale for x in slope[1:]], "0.07571678", "0.01954085")

    def test_double_root_and_pair(self):
        roots, found = theory.published_roots("r2,p"), theory.design("r2,p")
        check([roots[2].im, found.tau], "1.316074013", "2.732050808")  # (157), (158)
        slope = theory.basis_responses(roots, found.tau, 1)
        check(slope, "-0.314690486", "-0.430314558", "-0.224546377", "-0.04383663")  # (159)
        check([slope[0], slope[3]], off("-0.31469047", 7), off("-0.0438366299", 8))  # (160)
        first, _, third, fourth = theory.dn_weights(found.den)
        check([first, third, fourth], off("415.8460971", 9), "263.63586", "55.7128129")  # (162)
        check(found.initial[2:], off("0.7312184409", 7), off("-10.92426443", 9))
        check(
            real_form(found.analysis),
            "1.999519",
            "-3.463269",
            off("-0.999519433", 7),
            off("3.39135125", 8),
        )  # (163)

    def test_double_pair(self):
        roots, found = theory.published_roots("p2"), theory.design("p2")
        check([roots[0].im, found.tau], "1.732050808", "1")  # (167), (169)
        check(found.den[1:], "4", "12", "16", "16")  # (168)
        first, _, *rest = theory.basis_responses(roots, 1, 1)
        check(
            [first, *rest], off("-0.7165473715", 9), off("0.1505743654", 9), off("0.06003569669", 9)
        )  # (170)
        first, _, *rest = theory.dn_weights(found.den)
        check(
            [first, *rest], off("4096.00008", 8), off("1536.00002", 8), off("256.00003", 7)
        )  # (171)
        check(found.initial[2:], off("-8.0000005", 7), off("32.0000002", 8))  # (172)
        exact = extremal.analyze([1, 4, 12, 16, 16], [1, 0, -8, 32], until=0)
        check(real_form(exact), "1", "-2", "1.732050808", "-1.154700539")  # (173)

    def test_fifth_order(self):
        roots, found = theory.published_roots("r,p2"), theory.design("r,p2")
        check([roots[1].im, *found.den[1:], found.tau], "1", "5", "12", "16", "12", "4", "3")
        first, _, _, *rest = theory.basis_responses(roots, 3, 1)
        check([first, *rest], off("-0.3541478601", 9), "-0.1112703", off("-0.1109075", 0))  # (179)
        first, _, _, *rest = theory.dn_weights(found.den)
        check([first, *rest], "20736", "10368", "1728")  # (180)
        check(found.initial[3:], off("-4.942537184", 9), "17.6552231")  # (181)
        check(
            real_form(found.analysis),
            off("1.885074362", 9),
            off("-0.8850743624", 8),
            "1.471268592",
            "-0.47126859",
            off("0.0574628215", 7),
        )  # (182)

    def test_fifth_order_with_c2_and_c4_zero(self):
        found = theory.design("r,p2", "1,0,?,0,?")
        check(found.initial[2::2], "-1.145649523", off("6.33039236", 8))  # (183)
        check(
            real_form(found.analysis),
            off("1.1651196176", 5),
            off("-0.1651961744", 7),
            off("0.7184742831", 8),
            "0.2815257151",
            off("-0.1554228492", 8),
        )  # (184)

    def test_fifth_order_with_c4_and_c5_zero(self):
        found = theory.design("r,p2", "1,?,?,0,0")
        check(found.initial[1:3], off("-0.9458611703", 9), off("0.5111482271", 9))
        check(
            real_form(found.analysis),
            "0.5223",
            off("0.4777035489", 8),
            "0.125",
            off("-0.07086117224", 7),
            "0.048564717",
        )  # (185)

    def test_triple_root_and_pair(self):
        check([theory.published_roots("r3,p")[3].im], "0.7606336797")  # (145)


def figure(first_ratio, second_ratio):
    """The roots and the extrema for c1 = 1."""
    c2 = 1 / Fraction(first_ratio)
    initial = [1, c2, Fraction(second_ratio) * c2]
    extrema = theory.second_order_extrema(theory.reduced_transform(initial).den, initial[:2])
    return theory.cubic_roots(initial), extrema


class TestGZ2016a:
    def test_figure_3(self):
        (z1, z2, _), found = figure("-1", "0.5")
        check([z1, z2.re, z2.im], "-1", "-0.25", "0.9682458365")
        check(found.points[0][:2], "2.302983683", "-0.688656")

    def test_figure_4(self):
        (z1, z2, _), found = figure("-2", "3")
        check([z1, z2.re, z2.im], "-0.5", "-0.5", "1.322875656")
        check(found.points[0][:2], "2.101652954", "-0.327066")

    def test_figure_5(self):
        (z1, z2, _), found = figure("-2", "2.5")
        check([z1, z2.re, z2.im], "-0.5", "-0.75", "1.19895788")
        check(found.points[0][:2], "2.32549596", "-0.151379")

    def test_figure_6(self):
        roots, found = figure("-0.5", "-1.5")
        check(roots, "-2", off("-0.3596117969", 9), "-1.390388203")
        check(found.points[0][:2], "2.272247399", "-0.19366")

    def test_figure_7(self):
        """The caption says tau < 0; in fact x' has no real zero at all."""
        roots, found = figure("-0.5", "-2.5")
        check(roots, "-2", "-0.19575235", "-2.55424764")
        assert not found.points and "logarithm" in found.reason

    @pytest.mark.parametrize(
        ("ratio", "gain", "lead_time"),
        [("2", "2.16", "0.037037"), ("3", "10", "0.15"), ("3.5", "33.75", "0.12037")],
    )
    def test_compensator(self, ratio, gain, lead_time):
        check(theory.compensator_settings([-2, ratio], "0.1", "0.75"), gain, lead_time)


class TestGZ2016b:
    @pytest.mark.parametrize(("c3", "aperiodic"), [(3, False), (-3, True), (-2, True), (-6, True)])
    def test_figures_2_to_4(self, c3, aperiodic):
        """Fig. 2 has c3/c1 = 3 in the text at hand, where -3 is meant."""
        assert theory.is_positive_aperiodic([-1, -3, -2], 1, c3) is aperiodic
        assert (c3 in theory.mode_cancelling_ratios([-1, -3, -2])) is aperiodic
        assert len(theory.equidistant_extrema(6, 11, [1, 0, c3]).points) == 2 - aperiodic

    @pytest.mark.parametrize(
        ("initial", "coefficients", "times"),
        [
            ([1, 1, 3], ["7", "4", "-10"], ["0.69314718"]),
            ([1, -2, 15], ["5.5", "5.5", "-10"], ["0.2352329", "0.863379"]),
            ([1, 0, 3], ["4.5", "2.5", "-6"], ["0", "0.510825"]),
        ],
    )
    def test_figures_5_to_7(self, initial, coefficients, times):
        check(theory.modal_coefficients([-1, -3, -2], initial), *coefficients)
        check([p.time for p in theory.equidistant_extrema(6, 11, initial).points], *times)

    def test_figure_8(self):
        check(theory.repeated_root_coefficients(-1, [1, 1, 2]), "1", "2", "2.5")
        check([p.time for p in theory.equidistant_extrema(3, 3, [1, 1, 2]).points], "1.471779")

    def test_figure_9(self):
        modes = theory.real_modal_coefficients([-1], [-1], [2], [1, 0, -3])
        check([part[0] for part in modes], "0.5", "0.5", "0.5")
        times = [p.time for p in theory.equidistant_extrema(3, 7, [1, 0, -3], count=5).points]
        check(times, "0", "1.89254688", "3.14159265", "5.03413953", "6.2831853")
        check(theory.oscillating_rest_times(-1, 2, 1, -3, k=2), "6.2831853", "5.03413953")

    def test_figure_10(self):
        num, den = theory.compensator_error(10, "0.15", "0.1", "0.75")
        check([*num, *den], "0.01", "0.15", "1", "0.01", "0.15", "2.5", "10")
        initial, (upper, _, centre) = (
            theory.initial_values(den, num),
            theory.equidistant_roots(15, 250),
        )
        modes = theory.real_modal_coefficients([centre], [upper.re], [upper.im], initial)
        check([centre, upper.im], "-5", "13.22875656")
        check([part[0] for part in modes], "0.2857142857", "0.7142857143", "0.3779644731")
        points = theory.equidistant_extrema(15, 250, initial, count=5).points
        check(
            [p.time for p in points],
            "0",
            "0.2564298695",
            "0.4749641647",
            off("0.7313940343", 9),
            off("0.9499283295", 9),
        )
        check([p.value for p in points], "1", "-0.13872", "0.093031", "-0.012905", "0.0086548")
