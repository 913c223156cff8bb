"""The format of a fax stream, from its bytes alone."""

from typing import Literal, NamedTuple, TypedDict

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


class Guess(NamedTuple):
    """What `fax.guess` finds.

    layout
        Decode with `fax.decode(data, **layout)`.
    is_least_width
        Whether the page may have a wider margin, which T.6 need not show.
    confidence
        "medium" for a stream that is damaged or cut, and "low" for a very short one.
    """

    layout: Layout
    is_least_width: bool
    confidence: Literal["low", "medium", "high"]


def guess(data: Buffer) -> Guess | None:
    """Finds the coding, bit order, alignment and width of a stream; None for what is no fax."""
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
    return Guess(layout, is_least_width, confidence)
