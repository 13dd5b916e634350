"""The formulas of Górecki and Zaczyk's papers, certified. docs/formulas.md maps them to equations.

A formula takes ints, Fractions, floats, text such as "1/3" or "-1+sqrt(2)*j", python-flint balls
or enclosures, and the keywords `digits` (30) and `floats` ("binary"). A value comes back as a
Fraction if it is proved rational, as an Enclosure if it is proved real, and otherwise as a
ComplexEnclosure. A violated hypothesis raises InputError, and one that balls leave open raises
UndecidedError. Names are imported on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from extremal.theory.common_roots import common_factor as common_factor
    from extremal.theory.common_roots import initial_values as initial_values
    from extremal.theory.common_roots import laplace_transform as laplace_transform
    from extremal.theory.common_roots import quotient_root as quotient_root
    from extremal.theory.common_roots import resultant as resultant
    from extremal.theory.common_roots import sylvester_matrix as sylvester_matrix
    from extremal.theory.common_roots import sylvester_resultant as sylvester_resultant
    from extremal.theory.common_roots import vanishing_modes as vanishing_modes
    from extremal.theory.cubic_domains import Domain as Domain
    from extremal.theory.cubic_domains import cubic_domain as cubic_domain
    from extremal.theory.cubic_domains import plot_domains as plot_domains
    from extremal.theory.cubics import compensator_error as compensator_error
    from extremal.theory.cubics import compensator_settings as compensator_settings
    from extremal.theory.cubics import cubic_parameters as cubic_parameters
    from extremal.theory.cubics import cubic_roots as cubic_roots
    from extremal.theory.cubics import denormalize_cubic as denormalize_cubic
    from extremal.theory.cubics import hurwitz_determinants as hurwitz_determinants
    from extremal.theory.cubics import normalize_cubic as normalize_cubic
    from extremal.theory.cubics import reduced_transform as reduced_transform
    from extremal.theory.cubics import stability_limit as stability_limit
    from extremal.theory.decomposition import Decomposition as Decomposition
    from extremal.theory.decomposition import decompose as decompose
    from extremal.theory.definiteness import Stationarity as Stationarity
    from extremal.theory.definiteness import Verdict as Verdict
    from extremal.theory.design_results import CompensatorDesign as CompensatorDesign
    from extremal.theory.design_results import Design as Design
    from extremal.theory.designs import design as design
    from extremal.theory.designs import design_compensator as design_compensator
    from extremal.theory.determinants import mode_matrices as mode_matrices
    from extremal.theory.determinants import real_modal_coefficients as real_modal_coefficients
    from extremal.theory.determinants import time_condition as time_condition
    from extremal.theory.determinants import time_determinant as time_determinant
    from extremal.theory.determinants import value_condition as value_condition
    from extremal.theory.determinants import value_determinant as value_determinant
    from extremal.theory.equidistant import equidistant_coefficient as equidistant_coefficient
    from extremal.theory.equidistant import equidistant_extrema as equidistant_extrema
    from extremal.theory.equidistant import equidistant_quadratic as equidistant_quadratic
    from extremal.theory.equidistant import equidistant_rest_ratio as equidistant_rest_ratio
    from extremal.theory.equidistant import equidistant_roots as equidistant_roots
    from extremal.theory.equidistant import is_positive_aperiodic as is_positive_aperiodic
    from extremal.theory.equidistant import mode_cancelling_ratios as mode_cancelling_ratios
    from extremal.theory.equidistant import oscillating_quadratic as oscillating_quadratic
    from extremal.theory.equidistant import oscillating_rest_times as oscillating_rest_times
    from extremal.theory.equidistant import repeated_root_coefficients as repeated_root_coefficients
    from extremal.theory.equidistant import triple_root_quadratic as triple_root_quadratic
    from extremal.theory.equidistant import triple_root_rest_time as triple_root_rest_time
    from extremal.theory.formula import as_json as as_json
    from extremal.theory.formula_results import Amplitudes as Amplitudes
    from extremal.theory.optimal_times import dn_matrix as dn_matrix
    from extremal.theory.optimal_times import dn_polynomial as dn_polynomial
    from extremal.theory.optimal_times import dn_positive_roots as dn_positive_roots
    from extremal.theory.optimal_times import dn_value as dn_value
    from extremal.theory.optimal_times import dn_weights as dn_weights
    from extremal.theory.optimal_times import optimal_time as optimal_time
    from extremal.theory.optimal_times import optimal_time_of_roots as optimal_time_of_roots
    from extremal.theory.published_designs import design_frequencies as design_frequencies
    from extremal.theory.published_designs import optimal_initial_values as optimal_initial_values
    from extremal.theory.published_designs import published_roots as published_roots
    from extremal.theory.responses import added_equation_ratios as added_equation_ratios
    from extremal.theory.responses import added_equation_times as added_equation_times
    from extremal.theory.responses import basis_responses as basis_responses
    from extremal.theory.responses import transient as transient
    from extremal.theory.second_order import double_root_optimum as double_root_optimum
    from extremal.theory.second_order import double_root_time as double_root_time
    from extremal.theory.second_order import double_root_time_slope as double_root_time_slope
    from extremal.theory.second_order import extremum_invariant as extremum_invariant
    from extremal.theory.second_order import has_later_extremum as has_later_extremum
    from extremal.theory.second_order import pair_double_angle as pair_double_angle
    from extremal.theory.second_order import second_order_extrema as second_order_extrema
    from extremal.theory.second_order import (
        second_order_time_derivatives as second_order_time_derivatives,
    )
    from extremal.theory.second_order import two_mode_coefficients as two_mode_coefficients
    from extremal.theory.second_order import two_mode_initial_values as two_mode_initial_values
    from extremal.theory.second_order import two_mode_ratio as two_mode_ratio
    from extremal.theory.sensitivities import sensitivity as sensitivity
    from extremal.theory.sensitivity_results import Sensitivity as Sensitivity
    from extremal.theory.single_formulas import amplitudes as amplitudes
    from extremal.theory.stationarity import frequency_equation as frequency_equation
    from extremal.theory.stationarity import required_sine as required_sine
    from extremal.theory.stationarity import second_order_test as second_order_test
    from extremal.theory.stationarity import stationarity_residuals as stationarity_residuals
    from extremal.theory.stationarity import stationary_curvatures as stationary_curvatures
    from extremal.theory.stationarity import stationary_double_angle as stationary_double_angle
    from extremal.theory.stationarity import stationary_exponentials as stationary_exponentials
    from extremal.theory.stationarity import third_order_decay as third_order_decay
    from extremal.theory.stationary_patterns import root_patterns as root_patterns
    from extremal.theory.stationary_patterns import stationary_roots as stationary_roots
    from extremal.theory.system_conditions import Conditions as Conditions
    from extremal.theory.system_conditions import conditions as conditions
    from extremal.theory.vandermonde import characteristic_polynomial as characteristic_polynomial
    from extremal.theory.vandermonde import modal_coefficients as modal_coefficients
    from extremal.theory.vandermonde import mode_numerators as mode_numerators
    from extremal.theory.vandermonde import symmetric_functions as symmetric_functions
    from extremal.theory.vandermonde import vandermonde_determinant as vandermonde_determinant
    from extremal.theory.vandermonde import vandermonde_inverse as vandermonde_inverse
    from extremal.theory.vandermonde import vandermonde_matrix as vandermonde_matrix

_NAMES = {
    "theory.definiteness": ["Stationarity", "Verdict"],
    "theory.sensitivities": ["sensitivity"],
    "theory.sensitivity_results": ["Sensitivity"],
    "theory.common_roots": [
        "common_factor",
        "initial_values",
        "laplace_transform",
        "quotient_root",
        "resultant",
        "sylvester_matrix",
        "sylvester_resultant",
        "vanishing_modes",
    ],
    "theory.cubic_domains": ["Domain", "cubic_domain", "plot_domains"],
    "theory.cubics": [
        "compensator_error",
        "compensator_settings",
        "cubic_parameters",
        "cubic_roots",
        "denormalize_cubic",
        "hurwitz_determinants",
        "normalize_cubic",
        "reduced_transform",
        "stability_limit",
    ],
    "theory.decomposition": ["Decomposition", "decompose"],
    "theory.design_results": ["CompensatorDesign", "Design"],
    "theory.designs": ["design", "design_compensator"],
    "theory.determinants": [
        "mode_matrices",
        "real_modal_coefficients",
        "time_condition",
        "time_determinant",
        "value_condition",
        "value_determinant",
    ],
    "theory.equidistant": [
        "equidistant_coefficient",
        "equidistant_extrema",
        "equidistant_quadratic",
        "equidistant_rest_ratio",
        "equidistant_roots",
        "is_positive_aperiodic",
        "mode_cancelling_ratios",
        "oscillating_quadratic",
        "oscillating_rest_times",
        "repeated_root_coefficients",
        "triple_root_quadratic",
        "triple_root_rest_time",
    ],
    "theory.formula": ["as_json"],
    "theory.optimal_times": [
        "dn_matrix",
        "dn_polynomial",
        "dn_positive_roots",
        "dn_value",
        "dn_weights",
        "optimal_time",
        "optimal_time_of_roots",
    ],
    "theory.published_designs": ["design_frequencies", "optimal_initial_values", "published_roots"],
    "theory.responses": [
        "added_equation_ratios",
        "added_equation_times",
        "basis_responses",
        "transient",
    ],
    "theory.second_order": [
        "double_root_optimum",
        "double_root_time",
        "double_root_time_slope",
        "extremum_invariant",
        "has_later_extremum",
        "pair_double_angle",
        "second_order_extrema",
        "second_order_time_derivatives",
        "two_mode_coefficients",
        "two_mode_initial_values",
        "two_mode_ratio",
    ],
    "theory.formula_results": ["Amplitudes"],
    "theory.single_formulas": ["amplitudes"],
    "theory.stationarity": [
        "frequency_equation",
        "required_sine",
        "second_order_test",
        "stationarity_residuals",
        "stationary_curvatures",
        "stationary_double_angle",
        "stationary_exponentials",
        "third_order_decay",
    ],
    "theory.stationary_patterns": ["root_patterns", "stationary_roots"],
    "theory.system_conditions": ["Conditions", "conditions"],
    "theory.vandermonde": [
        "characteristic_polynomial",
        "modal_coefficients",
        "mode_numerators",
        "symmetric_functions",
        "vandermonde_determinant",
        "vandermonde_inverse",
        "vandermonde_matrix",
    ],
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'extremal.theory' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"extremal.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return __all__
