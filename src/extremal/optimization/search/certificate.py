"""The tree of the boxes that a search has cut, and why it discarded each leaf."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from flint import fmpq

from extremal.notation.writing import exact_text
from extremal.optimization.models.box import Box
from extremal.results.serializer import STORED_IF_SET, Serializable

FORMAT = 1


@dataclass(frozen=True, slots=True)
class Reason:
    """The kind of bound that ruled points out, and the quantity that it was a bound on."""

    reason: str
    subject: str | None = field(default=None, metadata=STORED_IF_SET)
    parts: tuple[Reason, ...] | None = field(default=None, metadata=STORED_IF_SET)


class Cut(NamedTuple):
    split: str
    at: str


@dataclass(frozen=True, slots=True)
class BoxCertificate(Serializable):
    """`boxes` is the tree in preorder: each cut is followed by its lower and its upper half."""

    format: int
    boxes: tuple[Cut | Reason, ...]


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

    def certificate(self, names: Sequence[str]) -> BoxCertificate:
        waiting, boxes = [self], list[Cut | Reason]()
        while waiting:
            tree = waiting.pop()
            if tree.cut is not None:
                index, value, lower, upper = tree.cut
                boxes.append(Cut(names[index], exact_text(value)))
                waiting += [upper, lower]
            elif len(parts := tuple(dict.fromkeys(tree.reasons))) > 1:
                boxes.append(Reason("combination", parts=parts))
            else:
                boxes.append(parts[0] if parts else Reason("open"))
        return BoxCertificate(FORMAT, tuple(boxes))
