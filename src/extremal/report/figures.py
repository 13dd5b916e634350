"""matplotlib axes to draw on, and files to save them to."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import Any

from extremal.errors import InputError

_SUFFIXES = (".png", ".svg", ".pdf")


def check_plot(path: str | PathLike[str] | None) -> None:
    """Refuse, before any work, a picture that could not be made."""
    if path is not None and Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError("the file name must end in .png, .svg or .pdf", "plot")
    if path is not None and not Path(path).parent.is_dir():
        raise InputError(f"the folder {str(Path(path).parent)!r} does not exist", "plot")
    if find_spec("matplotlib") is None:
        raise InputError("matplotlib is missing; install it with: pip install matplotlib", "plot")


@contextmanager
def canvas(path: str | PathLike[str] | None, ax: Any = None) -> Iterator[Any]:
    """Axes for the block, saved to `path` afterwards. Only a picture without a file uses pyplot."""
    check_plot(path)
    if ax is None and path is not None:
        from matplotlib.figure import Figure

        ax = Figure(figsize=(8, 4.5), layout="constrained").add_subplot()
    elif ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=(8, 4.5), layout="constrained").add_subplot()
    yield ax
    if path is not None:
        try:
            ax.figure.savefig(path, dpi=120)
        except OSError as error:
            raise InputError(f"cannot write {str(path)!r}: {error.strerror}", "plot") from None
