"""Which of a bilevel picture's two colours count as black."""

from typing import NamedTuple

import numpy as np

from ._arguments import Array


class Ink(NamedTuple):
    """Whether a sample of 0, and one of 1, is shown black."""

    zero: bool
    one: bool

    def paint(self, samples: Array) -> Array:
        """Turns bool samples into a page in which True is black, in place."""
        if self.zero == self.one:
            samples[...] = self.zero
        elif self.zero:
            np.logical_not(samples, out=samples)
        return samples


def ink_of(zero: float, one: float) -> Ink:
    """The darker colour is black. A lightness goes from 0 for black to 1 for white."""
    if zero == one:
        return Ink(zero < 0.5, zero < 0.5)
    return Ink(zero < one, one < zero)


def lightness(red: float, green: float, blue: float) -> float:
    return 0.299 * red + 0.587 * green + 0.114 * blue
