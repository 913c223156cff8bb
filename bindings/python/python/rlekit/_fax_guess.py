"""Finds the format of a fax stream from its bytes alone."""

from dataclasses import dataclass
from typing import Literal, TypedDict

from ._arguments import Buffer
from ._native import fax_guess


class Layout(TypedDict):
    """Arguments of `fax.decode`."""

    width: int
    coding: Literal["mh", "g3", "g3-2d", "g4"]
    eol: bool | None
    end_mark: bool | None
    fill_bits: bool
    align: int
    lsb_first: bool


# Not a named tuple: programs would unpack that, and no later release could add a field.
@dataclass(frozen=True, kw_only=True)
class Guess:
    """What `fax.guess` finds.

    layout
        The arguments to decode with, as in `fax.decode(data, **layout)`.
    is_least_width
        True if the page may be wider. A T.6 stream need not record its right margin.
    confidence
        "high"; "medium" if the stream is damaged or truncated; "low" if it is so short that another
        format might fit too.
    """

    layout: Layout
    is_least_width: bool
    confidence: Literal["low", "medium", "high"]


def guess(data: Buffer) -> Guess | None:
    """Finds the coding, bit order, alignment and width of a fax stream.

    Returns None if the data is not a fax stream, or is too short to recognise.
    """
    found = fax_guess(data)
    if found is None:
        return None
    (coding, eol, end_mark, fill_bits, align, lsb_first), width, is_least_width, confidence = found
    layout = Layout(
        width=width,
        coding=coding,
        eol=eol,
        end_mark=end_mark,
        fill_bits=fill_bits,
        align=align,
        lsb_first=lsb_first,
    )
    return Guess(layout=layout, is_least_width=is_least_width, confidence=confidence)
