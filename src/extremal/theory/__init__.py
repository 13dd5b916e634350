"""The formulas of Górecki and Zaczyk's papers, certified. docs/formulas.md maps them to equations.

A formula takes ints, Fractions, floats, text such as "1/3" or "-1+sqrt(2)*j", python-flint balls
or enclosures, and the keywords `digits` (30) and `floats` ("binary"). A value comes back as a
Fraction if it is proved rational, as an Enclosure if it is proved real, and otherwise as a
ComplexEnclosure. A violated hypothesis raises InputError, and one that balls leave open raises
UndecidedError. Names are imported on first use.
"""

from importlib import import_module
from typing import Any

# After a change here, `python docs/tools/reference.py` writes the types in `__init__.pyi` again.
_NAMES = {
    "definiteness": ["Stationarity", "Verdict"],
    "sensitivities": ["sensitivity"],
    "sensitivity_results": ["Sensitivity"],
    "common_roots": [
        "common_factor",
        "initial_values",
        "laplace_transform",
        "quotient_root",
        "resultant",
        "sylvester_matrix",
        "sylvester_resultant",
        "vanishing_modes",
    ],
    "cubic_domains": ["Domain", "cubic_domain", "plot_domains"],
    "cubics": [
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
    "decomposition": ["Decomposition", "decompose"],
    "design_results": ["CompensatorDesign", "Design"],
    "designs": ["design", "design_compensator"],
    "determinants": [
        "mode_matrices",
        "real_modal_coefficients",
        "time_condition",
        "time_determinant",
        "value_condition",
        "value_determinant",
    ],
    "equidistant": [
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
    "formula": ["as_json"],
    "optimal_times": [
        "dn_matrix",
        "dn_polynomial",
        "dn_positive_roots",
        "dn_value",
        "dn_weights",
        "optimal_time",
        "optimal_time_of_roots",
    ],
    "published_designs": ["design_frequencies", "optimal_initial_values", "published_roots"],
    "responses": [
        "added_equation_ratios",
        "added_equation_times",
        "basis_responses",
        "transient",
    ],
    "second_order": [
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
    "formula_results": ["Amplitudes"],
    "single_formulas": ["amplitudes"],
    "stationarity": [
        "frequency_equation",
        "required_sine",
        "second_order_test",
        "stationarity_residuals",
        "stationary_curvatures",
        "stationary_double_angle",
        "stationary_exponentials",
        "third_order_decay",
    ],
    "stationary_patterns": ["root_patterns", "stationary_roots"],
    "system_conditions": ["Conditions", "conditions"],
    "vandermonde": [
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
    globals()[name] = value = getattr(import_module(f"extremal.theory.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return __all__
