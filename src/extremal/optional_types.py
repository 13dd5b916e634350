"""Types from the optional libraries, for annotations.

At run time each is `Any`, so that `typing.get_type_hints` works and imports none of them.
"""

from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.figure import Figure as Figure
    from numpy import complex128, float64
    from numpy.typing import ArrayLike as ArrayLike
    from numpy.typing import NDArray

    FloatArray: TypeAlias = NDArray[float64]
    ComplexArray: TypeAlias = NDArray[complex128]
else:
    Axes = Figure = ArrayLike = FloatArray = ComplexArray = Any
