import numpy as np
import pytest

from rlekit import fax


@pytest.mark.parametrize("coding", ["mh", "g3", "g3-2d", "g4"])
def test_a_stream_decodes_by_its_guess(coding):
    page = np.random.default_rng(1).random((80, 223)).repeat(9, axis=1) < 0.2
    data = fax.encode(page, coding=coding, lsb_first=True)
    found = fax.guess(data)
    assert (found.layout["coding"], found.layout["width"]) == (coding, 2007)
    assert (found.is_least_width, found.confidence) == (False, "high")
    assert np.array_equal(fax.decode(data, **found.layout), page)


def test_a_guess_cannot_be_unpacked_so_it_may_gain_fields():
    found = fax.guess(fax.encode(np.zeros((50, 1728), bool)))
    assert (found.layout["width"], found.is_least_width) == (1, True)
    with pytest.raises(TypeError):
        tuple(found)


def test_text_is_no_fax():
    assert fax.guess(b"Dear Sir or Madam,\n" * 99) is None
