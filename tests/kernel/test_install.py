import json
import sys

import pytest

from tests.support import cli


@pytest.fixture(autouse=True)
def private_jupyter(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "user"))
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("options", "place"),
    [
        ([], "user"),
        (["--user"], "user"),
        (["--sys-prefix"], "environment/share/jupyter"),
        (["--prefix", "a b"], "a b/share/jupyter"),
    ],
)
def test_it_installs_where_it_is_told(options, place, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "environment"))
    folder = tmp_path / place / "kernels/peripaton"
    status, stdout, _ = cli("kernel", "install", *options)
    assert (status, stdout) == (0, f"installed the kernel `peripaton` in {folder}\n")
    specification = json.loads((folder / "kernel.json").read_text())
    assert (specification["argv"][0], specification["language"]) == (sys.executable, "peripaton")
    assert folder.stat().st_mode == folder.parent.stat().st_mode


def test_installing_again_replaces_the_limits(tmp_path):
    cli("kernel", "install", "--max-depth", "9")
    cli("kernel", "install", "--max-steps", "1,000", "--strict")
    command = json.loads((tmp_path / "user/kernels/peripaton/kernel.json").read_text())["argv"]
    assert command[command.index("start") + 1 : -2] == ["--max-steps=1000", "--strict"]


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "taken").touch()
    status, _, stderr = cli("kernel", "install", "--prefix", "taken")
    assert (status, "cannot install the kernel" in stderr, "taken" in stderr) == (1, True, True)


@pytest.mark.parametrize(
    "words",
    ["", "start", "install --user --sys-prefix", "install --usr", "install --max-output 0"],
)
def test_wrong_usage_installs_nothing(words, tmp_path):
    assert cli("kernel", *words.split()).status == 2
    assert list(tmp_path.iterdir()) == []


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "ipykernel", None)
    status, _, stderr = cli("kernel", "install")
    assert (status, "pip install 'peripaton[jupyter]'" in stderr) == (1, True)
