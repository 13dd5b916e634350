"""The type of a `system` argument, for type checkers. docs/systems.md describes each form."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Protocol, TypeAlias

from extremal.notation.reading import Number, Numbers
from extremal.systems.transfer import Model


class HasCoefficients(Protocol):
    """A transfer function of python-control or SciPy."""

    @property
    def num(self) -> object: ...
    @property
    def den(self) -> object: ...


class HasRoots(Protocol):
    """SciPy's zeros, poles and gain."""

    @property
    def zeros(self) -> object: ...
    @property
    def poles(self) -> object: ...
    @property
    def gain(self) -> object: ...


class HasMatrices(Protocol):
    """A state-space model of python-control or SciPy."""

    @property
    def A(self) -> object: ...
    @property
    def B(self) -> object: ...
    @property
    def C(self) -> object: ...
    @property
    def D(self) -> object: ...


class HasSymbols(Protocol):
    """An expression or a transfer function of SymPy."""

    @property
    def free_symbols(self) -> object: ...


class SparseMatrix(Protocol):
    def tocoo(self) -> object: ...


# A list or a matrix: its entries, its text, or the path of its file.
ArrayLike: TypeAlias = Numbers | Iterable[Numbers] | SparseMatrix | PathLike[str]
SystemLike: TypeAlias = (
    Number  # a gain; or text, which is an expression or a path
    | PathLike[str]
    | Sequence[ArrayLike]  # (num, den), (zeros, poles, gain) or (A, B, C, D)
    | Mapping[str, ArrayLike | None]  # variables by name, as `loadmat` gives them
    | HasCoefficients
    | HasRoots
    | HasMatrices
    | HasSymbols
    | Model
)
