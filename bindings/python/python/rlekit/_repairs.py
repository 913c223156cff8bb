"""Collects all the repairs to a page, from several decoder calls or from Python, in one warning."""

import contextlib
from collections.abc import Iterator

from ._errors import ArgumentError, RepairWarning, error, held_warnings, warn


class Repairs:
    """The repairs of one page so far. The fields are those of `RepairWarning`."""

    def __init__(self, strict: bool, salvage: bool) -> None:
        if strict and salvage:
            raise ArgumentError("strict and salvage exclude each other")
        self.strict, self.salvage = strict, salvage
        self.kinds: set[str] = set()
        self.damaged_rows = 0
        self.place: tuple[int, int] | None = None
        self._reasons: dict[str, None] = {}

    def add(self, kind: str, reason: str) -> None:
        """Notes a repair, or refuses it under `strict`."""
        if self.strict:
            raise error("IrregularError", f"strict mode refuses a repair: {reason}", [kind], None)
        self.kinds.add(kind)
        self._reasons[reason] = None

    @contextlib.contextmanager
    def part(self, top: int = 0, offset: int = 0) -> Iterator[list[RepairWarning]]:
        """Takes over the warnings of a decoder whose data starts at this row and this byte."""
        held: list[RepairWarning] = []
        token = held_warnings.set(held)
        try:
            yield held
        finally:
            held_warnings.reset(token)
        for warning in held:
            self.kinds |= warning.repairs
            self.damaged_rows += warning.damaged_rows
            if self.place is None and warning.row is not None and warning.offset is not None:
                self.place = top + warning.row, offset + warning.offset

    def report(self, rows: int) -> None:
        """Issues the warning, if there was any repair. The input held `rows` rows."""
        if self.kinds:
            warn(sorted(self.kinds), rows, self.damaged_rows, self.place, self._reasons)
