import pytest

from tests.lsp.client import Connection, Editor


@pytest.fixture(scope="session")
def connection(private_folders):
    """One server for all the tests, which also shows that it forgets what it should."""
    started = Connection()
    yield started
    assert started.stop() == 0


@pytest.fixture
def editor(connection, tmp_path):
    folder = tmp_path.resolve() / "mes élèves #1"
    folder.mkdir()
    connection.logged.clear()
    opened = Editor(connection, folder)
    yield opened
    opened.leave()
    assert [line for line in connection.logged if "Traceback" in line] == []
