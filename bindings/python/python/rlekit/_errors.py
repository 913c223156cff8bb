"""The exceptions and the warning. The native module makes them through `error` and `warn`."""

import inspect
import warnings
from collections.abc import Iterable
from contextvars import ContextVar


class Error(ValueError):
    """The base of all that rlekit raises for bad data and bad values.

    For the standard formats, `row` and `offset` are the picture row and the input byte at which
    the decoder first found damage. They are None if the decoder cannot tell.
    """

    row: int | None = None
    offset: int | None = None


class ArgumentError(Error):
    """An argument is out of range, or does not suit the codec or another argument."""


class TruncatedError(Error):
    """The input ends before the data does."""


class CorruptError(Error):
    """The input is not valid in this format, or fails its checksum."""


class IrregularError(Error):
    """The input needs a repair, and `strict` forbids it."""


class LimitError(Error):
    """A size exceeds `max_size`, or a limit of the format."""


class UnsupportedError(Error):
    """The input needs a newer rlekit, or a feature such as fax's uncompressed mode."""


class RepairWarning(UserWarning):
    """A decoder repaired its input.

    `repairs` holds the kinds: "missing_end", "short", "damaged_row", "clipped", "crossed_row",
    "framing" and "salvaged". `rows` counts the rows that the input held, and `damaged_rows` those
    that lost pixels. `row` and `offset` are as in `Error`.
    """

    repairs: frozenset[str] = frozenset()
    rows: int = 0
    damaged_rows: int = 0
    row: int | None = None
    offset: int | None = None


# While this is a list, `warn` adds to it and issues nothing.
held_warnings: ContextVar[list[RepairWarning] | None] = ContextVar("held_warnings", default=None)

_CLASSES: dict[str, type[Error]] = {kind.__name__: kind for kind in Error.__subclasses__()}

# Tracebacks and pickles then use the public names.
for _kind in (Error, RepairWarning, *_CLASSES.values()):
    _kind.__module__ = "rlekit"


def error(name: str, message: str, repairs: list[str], place: tuple[int, int] | None) -> Error:
    """The exception of class `name`. `repairs` are those with which salvage would succeed."""
    kind = _CLASSES.get(name, Error)
    if kind is IrregularError and repairs:
        message += f" ({', '.join(repairs)})"
    elif repairs:
        message += f"{_where(place)}; salvage=True gives what can be recovered"
    made = kind(message)
    made.row, made.offset = place or (None, None)
    return made


def warn(
    repairs: list[str],
    rows: int,
    damaged_rows: int,
    place: tuple[int, int] | None,
    reasons: Iterable[str] = (),
) -> None:
    """Issues a `RepairWarning`, attributed to the first caller outside this package."""
    details = [*reasons, f"data is lost{_where(place)}"] if place else reasons
    warning = RepairWarning("; ".join([f"the input was repaired ({', '.join(repairs)})", *details]))
    warning.repairs, warning.rows, warning.damaged_rows = frozenset(repairs), rows, damaged_rows
    warning.row, warning.offset = place or (None, None)
    if (held := held_warnings.get()) is not None:
        held.append(warning)
        return
    caller, level = inspect.currentframe(), 1
    while caller is not None and caller.f_globals.get("__package__") == __package__:
        caller, level = caller.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def _where(place: tuple[int, int] | None) -> str:
    return f" at row {place[0]}, byte {place[1]}" if place else ""
