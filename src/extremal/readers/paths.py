"""Whether an argument names a file."""

import os
import re

_SUFFIX = re.compile(
    r"\.(mat|npz|npy|mtx|mm|gz|csv|tsv|txt|dat|oct|h5|pkl|xlsx)\s*\Z", re.IGNORECASE
)
_FOLDER = re.compile(r"[.~]*[/\\]|[A-Za-z]:[/\\]")
_FILE_NAME = re.compile(r"[^\W\d]\.\w+\Z")


def is_path(value: object) -> bool:
    """A path object, text with the suffix of a data file, or text that can be no expression."""
    if not isinstance(value, str):
        return isinstance(value, os.PathLike)
    if len(value) > 4096:
        return False
    if _SUFFIX.search(value) or _FOLDER.match(value):
        return True
    return bool(_FILE_NAME.search(value)) and os.path.isfile(value)
