"""The tree of the boxes that a search has cut, and why it discarded each leaf."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from flint import fmpq

from extremal.notation.writing import exact_text
from extremal.optimization.models.box import Box

FORMAT = 1


class Reason(NamedTuple):
    """The kind of bound that ruled points out, and the quantity that it was a bound on."""

    reason: str
    subject: str = ""


class BoxTree:
    """A box that is cut in two, discarded for `reasons`, or still open."""

    __slots__ = ("cut", "reasons")

    def __init__(self) -> None:
        self.cut: tuple[int, fmpq, BoxTree, BoxTree] | None = None
        self.reasons: Sequence[Reason] = ()

    def split(self, index: int, value: fmpq) -> tuple[BoxTree, BoxTree]:
        self.cut = (index, value, BoxTree(), BoxTree())
        return self.cut[2:]

    def contract(self, box: Box, part: Box, reasons: Sequence[Reason]) -> BoxTree:
        """Discard the slabs of `box` around `part`, and return the tree of `part`."""
        tree = self
        for index, (outer, inner) in enumerate(zip(box.spans, part.spans, strict=True)):
            for side in (0, 1):
                if inner[side] != outer[side]:
                    halves = tree.split(index, inner[side])
                    halves[side].reasons, tree = reasons, halves[1 - side]
        return tree

    def to_json(self, names: Sequence[str]) -> dict[str, Any]:
        return {"format": FORMAT, "boxes": list(self._preorder(names))}

    def _preorder(self, names: Sequence[str]) -> Iterator[dict[str, Any]]:
        waiting = [self]
        while waiting:
            tree = waiting.pop()
            if tree.cut is not None:
                index, value, lower, upper = tree.cut
                yield {"split": names[index], "at": exact_text(value)}
                waiting += [upper, lower]
            elif len(parts := [_written(r) for r in dict.fromkeys(tree.reasons)]) > 1:
                yield {"reason": "combination", "parts": parts}
            else:
                yield parts[0] if parts else {"reason": "open"}


def _written(reason: Reason) -> dict[str, Any]:
    return {key: text for key, text in reason._asdict().items() if text}
