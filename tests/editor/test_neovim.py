"""The manual's lines for Neovim, in a real one."""

import json
import os
import re
import sys
from pathlib import Path

from tests.lsp.samples import SHAPES
from tests.support import ROOT, process


def test_a_fix_a_rename_and_a_jump(tmp_path):
    manual = (ROOT / "docs/guide/editors.md").read_text("utf-8")
    (settings := tmp_path / "init.lua").write_text(re.search(r"```lua\n(.*?)```", manual, re.S)[1])
    (folder := tmp_path / "mes élèves").mkdir()
    (folder / "shapes.per").write_text(SHAPES)
    (main := folder / "été.per").write_text('import shapes\n["😀", new Circle[1].radus]\n', "utf-8")
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    environment |= {f"XDG_{kind}_HOME": str(tmp_path) for kind in ("CONFIG", "DATA", "STATE")}
    script = f"lua dofile([[{Path(__file__).with_name('session.lua')}]])"
    command = ["nvim", "--headless", "-n", "-u", settings, main, "-c", script]
    outcome = process(*command, cwd=folder, env=environment)
    assert json.loads(outcome.stdout) == {"marked": "radus", "definition": "Disque : Shape {"}
    assert main.read_text("utf-8") == 'import shapes\n["😀", new Disque[1].radius]\n'
    assert (folder / "shapes.per").read_text() == SHAPES.replace("Circle", "Disque")
