"""The playground, from opening the page to the first result, beside Pyodide's own start-up.

The peer is a page that starts the same Pyodide, as npm ships it, in a worker and evaluates `1 + 1`.
Each visit is a first one, in headless Chromium with an empty cache, and the page times itself.
Run is pressed as soon as it is there. The opening example is in the shipped cache; the programs
from a link are not. The server is on loopback, so the times leave out the network: the size of the
download stands for that, counted as gzip makes it. The ratio can be under 1, because the playground
ships bytecode for Python's own library, which Pyodide alone compiles as it starts.

It needs `make playground` and Chromium, and gives no figures without them.
"""

from __future__ import annotations

import base64
import gzip
import shutil
import statistics
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Figure
from playground.chromium import find_chromium, headless_chromium
from playground.serve import DIST, serving

PEER = "Pyodide alone"
ROUNDS = 3
PYODIDE_FILES = [
    "pyodide.mjs",
    "pyodide.asm.js",
    "pyodide.asm.wasm",
    "pyodide-lock.json",
    "python_stdlib.zip",
]

PEER_PAGE = """<!doctype html><script>
new Worker("worker.js", { type: "module" }).onmessage = ({ data }) => {
  window.firstResult = [`${data}`, performance.now()];
};
</script>"""
PEER_WORKER = """import { loadPyodide } from "./pyodide.mjs";
postMessage((await loadPyodide()).runPython("1 + 1"));"""

PRESS_RUN = """addEventListener("DOMContentLoaded", () => {
  const $ = (selector) => document.querySelector(selector);
  if (!$("#run")) return;
  const awaitsLink = () => location.hash && $("#notice").hidden;
  const press = () => (awaitsLink() ? setTimeout(press) : $("#run").click());
  new MutationObserver(() => {
    const printed = $(".printed")?.textContent;
    if (printed) window.firstResult ??= [printed.trim(), performance.now()];
  }).observe($("#run-pane"), { childList: true, subtree: true });
  press();
});"""


def link(language: str, text: str) -> str:
    code = base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()
    return f"#language={language}&code={code}"


VISITS = {
    PEER: ("peer/", "2"),
    "The opening example": ("", "new Yes[]"),
    "A new VisiCalc program": (link("visicalc", "A : visitor {} (new A[] new A[])"), "new A[]"),
    "A new Peripaton program with imports": (
        link("peripaton", "import io import lists (print (sum [3, 4]))"),
        "7",
    ),
}


def download_mib(folder: Path) -> float:
    files = [file for file in folder.rglob("*") if file.is_file() and file.suffix != ".txt"]
    return sum(len(gzip.compress(file.read_bytes(), 6)) for file in files) / 2**20


def figures() -> Iterator[Figure]:
    if not ((DIST / "index.html").exists() and find_chromium()):
        return
    times: dict[str, list[float]] = {name: [] for name in VISITS}
    with tempfile.TemporaryDirectory() as folder:
        site = Path(shutil.copytree(DIST, Path(folder, "site")))
        (peer := site / "peer").mkdir()
        for name in PYODIDE_FILES:
            shutil.copy(DIST.parent / "node_modules" / "pyodide" / name, peer)
        (peer / "index.html").write_text(PEER_PAGE)
        (peer / "worker.js").write_text(PEER_WORKER)
        sizes = download_mib(DIST), download_mib(peer)
        with serving(site) as address, headless_chromium() as browser:
            for name, (path, expected) in [*VISITS.items()] * ROUNDS:
                with browser.new_context() as context:
                    context.add_init_script(PRESS_RUN)
                    (page := context.new_page()).goto(address + path)
                    result = page.wait_for_function(
                        "() => window.firstResult", polling=200, timeout=120_000
                    )
                    printed, milliseconds = result.json_value()
                assert printed == expected, printed
                times[name].append(milliseconds / 1000)
    for name in list(VISITS)[1:]:
        yield Figure(name, PEER, *map(statistics.median, (times[name], times[PEER])), target=1.5)
    yield Figure("The download, compressed", PEER, *sizes, unit="MiB")
