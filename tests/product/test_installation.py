"""Installed outside the checkout, the distribution has all that it needs."""

import os
import shutil
import sys

import pytest

from tests.support import ROOT, process

DISTRIBUTED = ["pyproject.toml", "README.md", "visicalc", "translators", "peripaton", "stdlib"]


def succeed(*command, **options):
    outcome = process(*command, **options)
    assert outcome.status == 0, outcome.stderr
    return outcome.stdout


def from_a_wheel(folder):
    succeed(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def from_git(folder):
    if not shutil.which("git"):
        pytest.skip("needs git")
    folder.mkdir()
    for name in DISTRIBUTED:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    shutil.copy(ROOT / ".gitignore", folder)
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "Test"]):
        succeed(*git, *words)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("origin", [from_a_wheel, from_git])
def test_the_installed_command_works(origin, tmp_path):
    site = tmp_path / "site"
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--no-compile"]
    succeed(
        sys.executable, "-m", "pip", "install", *offline, "--target", site, origin(tmp_path / "o")
    )
    options = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}

    def peripaton(*words, stdin=""):
        return succeed(site / "bin" / "peripaton", *words, stdin=stdin, **options)

    where = "import peripaton.stdlib_files as library; print(library.LIBRARY)"
    assert succeed(sys.executable, "-c", where, **options).strip() == str(site / "peripaton/stdlib")
    assert peripaton("run", "--from", "lambda", "-e", r"(\x.x) \y.y") == "new cla1[]\n"
    assert peripaton("run", "-e", "import pairs new Pair[1, 2]") == "new Pair[1, 2]\n"
    assert "class Main" in peripaton("translate", "--to", "java", "-e", r"\x.x")
    installed = {path.relative_to(site) for path in site.rglob("*")}
    sources = [path for name in DISTRIBUTED[2:5] for path in (ROOT / name).rglob("*")]
    wanted = {path.relative_to(ROOT) for path in sources if "__pycache__" not in path.parts}
    assert {path for path in wanted - installed if (ROOT / path).is_file()} == set()
