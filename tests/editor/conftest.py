"""These tests need node and Neovim, so only `make test-editor` runs them."""

import shutil

import pytest

from tests.support import ROOT, process


@pytest.fixture(scope="session")
def extension(tmp_path_factory):
    """A copy of the VS Code extension, with its packages installed."""
    folder = tmp_path_factory.mktemp("editors") / "vscode"
    built = shutil.ignore_patterns("node_modules", "*.vsix")
    shutil.copytree(ROOT / "editors" / "vscode", folder, ignore=built)
    outcome = process("npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund", cwd=folder)
    assert outcome.status == 0, outcome.stderr
    return folder
