"""A hierarchy with a field at every level: nothing repeats what each class inherits."""

import pytest

import peripaton
from tests.support import cli, run_standalone
from visicalc.fields import FieldLayout

LEVELS = 80


def hierarchy(levels):
    classes = [f"C{n} : C{n - 1} {{ f{n}'; (C{n} -> f0') }}" for n in range(1, levels)]
    return f"A : visitor {{}} C0 : visitor {{ f0'; }} {' '.join(classes)} Leaf : C{levels - 1} {{}}"


def test_a_layout_finds_its_own_lineage_and_no_relative():
    layouts = [FieldLayout()]
    for n in range(300):
        layouts[-1].extended("a sibling", [f"b{n}", "stray"])
        layouts.append(layouts[-1].extended(n, [f"a{n}", f"b{n}"]))
    for depth in (0, 1, 8, 9, 150, 300):
        layout = layouts[depth]
        assert layout.names == tuple(f"{c}{n}" for n in reversed(range(depth)) for c in "ab")
        assert len(layout) == 2 * depth
        assert [layout.find(f"b{n}") for n in range(300)] == [
            (n, 1) if n < depth else None for n in range(300)
        ]
        assert "stray" not in layout


@pytest.mark.parametrize("language", ["visicalc", "peripaton"])
def test_a_class_that_inherits_many_fields_runs_and_prints(language):
    leaf = f"new Leaf[{'new visitor[], ' * (LEVELS - 1)}new A[]]"
    text = f"{hierarchy(LEVELS)} Two : visitor {{ a; b; }} new Two[({leaf} {leaf}), {leaf}]"
    expected = (0, f"new Two[new A[], {leaf}]\n", "")
    assert cli("run", "--from", language, "-e", text) == expected
    python = cli("translate", "--to", "python", "--from", language, "-e", text).stdout
    assert run_standalone(python) == expected


def test_python_reads_the_fields_of_such_a_class():
    leaf = peripaton.evaluate(f"{hierarchy(LEVELS)} new Leaf{list(range(LEVELS))}")
    assert [getattr(leaf, f"f{n}'") for n in range(LEVELS)] == list(reversed(range(LEVELS)))


def test_the_python_grows_in_step_with_the_hierarchy():
    command = ("translate", "--to", "python", "--from", "visicalc", "-e")
    small, large = (cli(*command, f"{hierarchy(n)} new A[]").stdout for n in (100, 300))
    assert len(large) < 3 * len(small)


def test_a_wrong_count_of_arguments_names_only_the_first_fields():
    stderr = cli("check", "--from", "visicalc", "-e", f"{hierarchy(20)} new Leaf[]").stderr
    assert "own ones first: `f19'`, `f18'`" in stderr
    assert "`f13'` and 13 more" in stderr
