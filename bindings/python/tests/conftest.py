import pytest

from support import BYTE_CODECS, PICTURE_CASES, STANDARD_CASES


@pytest.fixture(params=BYTE_CODECS, ids=lambda module: module.__name__)
def codec(request):
    return request.param


@pytest.fixture(params=PICTURE_CASES, ids=lambda case: case.name)
def case(request):
    return request.param


@pytest.fixture(params=STANDARD_CASES, ids=lambda case: case.name)
def standard(request):
    return request.param
