"""What the warnings find, and what they cost.

Seeded mistakes: for each kind, we draw places at random from the whole standard library, and put in
one mistake at a time (see seeding.py). It is found if there is a warning that the untouched code
does not have. We check the changed file alone, as an editor does. If that finds nothing, we check
it with its neighbours, which is nearly what `check stdlib` does and far quicker. A seed that makes
an error, and so needs no analysis, is drawn again. A method is removed only where no other would
take its place. The figure is the share that is missed, and a seed that happens to be harmless
counts as missed.

Time: `check` is run as a command, with and without `--no-warnings`. For growth it runs in this
process, on copies of tests/analysis/programs/interpreter.per that share their imports.
"""

from __future__ import annotations

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from random import Random

from benchmarks.harness import Figure, best_times, tenfold_times
from benchmarks.peak_memory import run_quietly
from benchmarks.seeding import KINDS, Seed, seeds_for
from peripaton.analysis import Analysis
from peripaton.frontend.imports import with_dependencies
from peripaton.frontend.loader import Loader, all_diagnostics
from peripaton.frontend.modules import CheckedModule
from peripaton.garbage import collect_garbage_rarely
from peripaton.stdlib_files import LIBRARY, library_modules, module_file
from visicalc.source.provider import UnsavedTexts

ROOT = Path(__file__).parent.parent
PROGRAM = ROOT / "tests/analysis/programs/interpreter.per"
SEEDS_PER_KIND = 20


class SeededLibrary:
    def __init__(self) -> None:
        self._texts = UnsavedTexts({})
        self._loader = Loader(self._texts)
        self.paths = [module_file(LIBRARY, name) for name in library_modules()]

    def module(self, path: str) -> CheckedModule:
        return self._loader.load_once(self._texts.read(path))

    def is_found(self, seed: Seed) -> bool | None:
        """None if the seed makes an error."""
        path = seed.span.source.path
        assert path
        neighbours = self._neighbours(path)
        self._replace(path, seed.text)
        try:
            if all_diagnostics(self._loader.examine(self._texts.read(path))):
                return None
            return self._warns([path]) or (len(neighbours) > 1 and self._warns(neighbours))
        finally:
            self._replace(path, seed.span.source.text)

    def _replace(self, path: str, text: str) -> None:
        self._texts.texts[path] = text
        self._loader.forget(lambda module: module.source.path == path)

    def _neighbours(self, path: str) -> list[str]:
        """A tool's folder, with all that it imports. For a general module, ten that use it."""
        tool = os.path.relpath(path, LIBRARY).split(os.sep)[0].removesuffix(".per")
        folder = os.path.join(LIBRARY, tool)
        if os.path.isdir(folder) and tool != "parsing":
            own = [each for each in self.paths if each.startswith((folder + os.sep, folder + "."))]
            needed = {m.source.path for each in own for m in with_dependencies(self.module(each))}
            return [each for each in self.paths if each in needed]
        module = self.module(path)
        return [path, *[each for each in self.paths if module in self.module(each).imports][:10]]

    def _warns(self, paths: Sequence[str]) -> bool:
        """A seed may leave a name unused, which is not what it is there to show."""
        modules = [self.module(path) for path in paths]
        analysis = Analysis(modules, keeps_classes=False)
        alarms = [alarm for module in modules for alarm in analysis.warnings(module)]
        return any(alarm.diagnostic.code != "unused" for alarm in alarms)


def seeded_trials(count: int, random: Random) -> Iterator[tuple[Seed, bool]]:
    library = SeededLibrary()
    seeds = [seed for path in library.paths for seed in seeds_for(library.module(path), random)]
    random.shuffle(seeds)
    wanted = dict.fromkeys(KINDS, count)
    for seed in seeds:
        if wanted[seed.kind] and (is_found := library.is_found(seed)) is not None:
            wanted[seed.kind] -= 1
            yield seed, is_found


def seeded_figures() -> Iterator[Figure]:
    assert _check("--strict", LIBRARY) == 0, "the untouched library must have no warning"
    trials = list(seeded_trials(SEEDS_PER_KIND, Random(0)))
    for title, kinds in [*[(kind, [kind]) for kind in KINDS], ("all kinds", KINDS)]:
        found = [is_found for seed, is_found in trials if seed.kind in kinds]
        workload = f"Seeded mistakes that are missed: {title}"
        yield Figure(workload, "all seeded", found.count(False), len(found), 0.2, 0.05, "mistakes")


def _check(*words: str | Path) -> int:
    command = [sys.executable, "-m", "peripaton", "check", *words]
    return subprocess.run(command, check=False, capture_output=True).returncode


def _children_time() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _copies(count: int) -> str:
    """The program that many times in one file, each copy with names of its own."""
    text = PROGRAM.read_text("utf-8")
    imports = "".join(re.findall(r"^import .*\n", text, re.MULTILINE))
    names = re.findall(r"^(?:def )?(\w+) [=:]", text, re.MULTILINE)
    declarations = re.sub(r"^import .*\n|\n\n\(main .*", "", text, flags=re.MULTILINE)
    name = re.compile(rf"\b({'|'.join(names)})\b")
    copies = [name.sub(rf"\1_{number}", declarations) for number in range(count)]
    mains = ", ".join(f"(main_{number} 0)" for number in range(count))
    return imports + "\n".join(copies) + f"\n[{mains}]\n"


def time_figures() -> Iterator[Figure]:
    inputs = {
        "one line": ["-e", "1"],
        "an interpreter": [str(PROGRAM)],
        "the examples": [str(ROOT / "examples")],
        "the library": [LIBRARY],
    }
    for title, words in inputs.items():
        rivals = {
            "with": partial(_check, *words),
            "without": partial(_check, "--no-warnings", *words),
        }
        times = best_times(rivals, 3, _children_time)
        yield Figure(f"Checking {title}", "without warnings", times["with"], times["without"], 3)
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.per"), Path(folder, "large.per")
        small.write_text(_copies(4), "utf-8")
        large.write_text(_copies(40), "utf-8")
        runs = [partial(run_quietly, ["check", "--strict", str(each)]) for each in (large, small)]
        long, short = tenfold_times(*runs, rounds=2)
        yield Figure("Checking with warnings: time", "a tenth of the input", long, short, 12)


def figures() -> Iterator[Figure]:
    collect_garbage_rarely()
    yield from time_figures()
    yield from seeded_figures()
