import pytest


@pytest.fixture(params=["static", "dynamic", "interpreted"])
def mode(request):
    return request.param
