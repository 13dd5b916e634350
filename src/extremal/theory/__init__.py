"""The formulas of Górecki and Zaczyk's papers, certified. docs/papers.md maps them to equations.

A formula takes ints, Fractions, floats, text such as "1/3" or "-1+sqrt(2)*j", python-flint balls
or enclosures, and the keywords `digits` (30) and `floats` ("binary"). A value comes back as a
Fraction if it is proved rational, as an Enclosure if it is proved real, and otherwise as a
ComplexEnclosure. A violated hypothesis raises InputError, and one that balls leave open raises
UndecidedError. Names are imported on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from extremal.analysis.definiteness import Verdict as Verdict
    from extremal.theory.common_roots import common_factor as common_factor
    from extremal.theory.common_roots import initial_values as initial_values
    from extremal.theory.common_roots import laplace_transform as laplace_transform
    from extremal.theory.common_roots import quotient_root as quotient_root
    from extremal.theory.common_roots import resultant as resultant
    from extremal.theory.common_roots import sylvester_matrix as sylvester_matrix
    from extremal.theory.common_roots import vanishing_modes as vanishing_modes
    from extremal.theory.determinants import mode_matrices as mode_matrices
    from extremal.theory.determinants import real_modal_coefficients as real_modal_coefficients
    from extremal.theory.determinants import time_condition as time_condition
    from extremal.theory.determinants import time_determinant as time_determinant
    from extremal.theory.determinants import value_condition as value_condition
    from extremal.theory.determinants import value_determinant as value_determinant
    from extremal.theory.formula import as_json as as_json
    from extremal.theory.optimal_times import dn_matrix as dn_matrix
    from extremal.theory.optimal_times import dn_polynomial as dn_polynomial
    from extremal.theory.optimal_times import dn_positive_roots as dn_positive_roots
    from extremal.theory.optimal_times import dn_value as dn_value
    from extremal.theory.optimal_times import dn_weights as dn_weights
    from extremal.theory.optimal_times import optimal_time as optimal_time
    from extremal.theory.optimal_times import optimal_time_of_roots as optimal_time_of_roots
    from extremal.theory.vandermonde import characteristic_polynomial as characteristic_polynomial
    from extremal.theory.vandermonde import modal_coefficients as modal_coefficients
    from extremal.theory.vandermonde import mode_numerators as mode_numerators
    from extremal.theory.vandermonde import symmetric_functions as symmetric_functions
    from extremal.theory.vandermonde import vandermonde_determinant as vandermonde_determinant
    from extremal.theory.vandermonde import vandermonde_inverse as vandermonde_inverse
    from extremal.theory.vandermonde import vandermonde_matrix as vandermonde_matrix

_NAMES = {
    "analysis.definiteness": ["Verdict"],
    "theory.common_roots": [
        "common_factor",
        "initial_values",
        "laplace_transform",
        "quotient_root",
        "resultant",
        "sylvester_matrix",
        "vanishing_modes",
    ],
    "theory.determinants": [
        "mode_matrices",
        "real_modal_coefficients",
        "time_condition",
        "time_determinant",
        "value_condition",
        "value_determinant",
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
