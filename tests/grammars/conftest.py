from pathlib import Path

import pytest

import peripaton


@pytest.fixture(scope="session")
def library():
    return peripaton.load(Path(__file__).with_name("library.per"))
