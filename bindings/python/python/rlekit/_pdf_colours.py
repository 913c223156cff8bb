"""How a PDF shows the two sample values of a one-bit image."""

import math
from collections.abc import Sequence
from typing import Any

from ._arguments import integer_field
from ._errors import ArgumentError, UnsupportedError
from ._pdf_objects import as_list, bytes_of, entries_of, name_of, plain
from ._two_colours import Ink, ink_of, lightness

_COMPONENTS = {
    **dict.fromkeys(("DeviceGray", "G", "CalGray"), 1),
    **dict.fromkeys(("DeviceRGB", "RGB", "CalRGB"), 3),
    **dict.fromkeys(("DeviceCMYK", "CMYK"), 4),
}


def image_ink(colour_space: object, decode: object) -> Ink:
    """Which sample values count as black in an image with this ColorSpace and Decode."""
    values = _numbers(decode, "Decode") or [0.0, 1.0]
    space = _Space(colour_space)
    if space.components() != 1:
        raise UnsupportedError(f"a bilevel image has one component, and {space.family} has more")
    if len(values) != 2:
        raise ArgumentError(f"Decode must have 2 numbers, not {len(values)}")
    return ink_of(*(space.lightness([value]) for value in values))


class _Space:
    """A colour space, as far as it takes to tell the darker of two colours."""

    def __init__(self, value: object, depth: int = 0) -> None:
        family, *self._arguments = as_list(value) or [None]
        self.family, self._depth = name_of(family), depth
        # The longest chain that PDF allows is Indexed, Separation, and its alternate space.
        if depth > 2:
            raise ArgumentError("the colour spaces refer to each other too deeply")

    def components(self) -> int:
        match self.family:
            case "Indexed" | "I" | "Separation":
                return 1
            case "DeviceN" if len(as_list(self._argument(0))) == 1:
                return 1
            case "ICCBased":
                count = plain(entries_of(self._argument(0), "a profile").get("N"))
                return integer_field("a profile's N", count, 1, 4)
            case family if family in _COMPONENTS:
                return _COMPONENTS[family]
        raise UnsupportedError(f"the colour space {self.family!r} is not supported")

    def lightness(self, colour: Sequence[float]) -> float:
        if len(colour) != self.components():
            raise ArgumentError(f"a colour of {len(colour)} numbers does not suit {self.family}")
        if self.family in ("Indexed", "I"):
            return self._of_index(colour[0])
        colour = [min(max(value, 0.0), 1.0) for value in colour]
        if self.family in ("Separation", "DeviceN"):
            return self._of_tint(colour[0])
        if len(colour) == 4:
            return lightness(*(1 - min(value + colour[3], 1.0) for value in colour[:3]))
        return lightness(*colour) if len(colour) == 3 else colour[0]

    def _of_index(self, value: float) -> float:
        base = _Space(self._argument(0), self._depth + 1)
        last = integer_field("a palette's last index", self._argument(1), 0, 255)
        index, count = min(max(round(value), 0), last), base.components()
        entry = bytes_of(self._argument(2), "a palette")[index * count :][:count]
        if len(entry) < count:
            raise ArgumentError(f"the palette lacks colour number {index}")
        return base.lightness([byte / 255 for byte in entry])

    def _of_tint(self, tint: float) -> float:
        if [name_of(each) for each in as_list(self._argument(0))] == ["None"]:
            return 1.0
        function = entries_of(self._argument(2), "a tint transform")
        if plain(function.get("FunctionType")) != 2:
            return 1 - tint  # More of a colorant is darker.
        none = _numbers(function.get("C0"), "C0") or [0.0]
        full = _numbers(function.get("C1"), "C1") or [1.0]
        colour = [low + tint * (high - low) for low, high in zip(none, full, strict=False)]
        try:
            return _Space(self._argument(1), self._depth + 1).lightness(colour)
        except UnsupportedError:
            return 1 - tint

    def _argument(self, index: int) -> Any:  # noqa: ANN401
        if index >= len(self._arguments):
            raise ArgumentError(f"the colour space {self.family} lacks its parameters")
        return self._arguments[index]


def _numbers(array: object, what: str) -> list[float]:
    try:
        numbers = [float(item) for item in as_list(array)]
        if all(map(math.isfinite, numbers)):
            return numbers
    except (ArithmeticError, TypeError, ValueError):
        pass
    raise ArgumentError(f"{what} must be an array of numbers")
