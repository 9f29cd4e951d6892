"""The code cells of notebooks, and IPython's magics in them."""

import json

import pytest

from tests.support import cli


def notebook(*cells, **metadata):
    records = [{"cell_type": "code", "source": cell.splitlines(keepends=True)} for cell in cells]
    return json.dumps({"cells": records, "metadata": metadata, "nbformat": 4})


@pytest.mark.parametrize(
    "cell, places",
    [
        ("%time g()\nf()", ["2:1"]),
        ("!echo 'g() (\nf()", ["2:1"]),
        ("if x:\n    !ls g()\nf()", ["3:1"]),
        ("!ls \\\n  g()\nf()", ["3:1"]),
        ("a, b = !ls g()\nd['k'] = %time g()\nf()", ["3:1"]),
        ("len?\n??len\nnp.*load*?\nf()  # why?", ["4:1"]),
        ("x = (a\n  % f()\n  != f())", ["2:5", "3:6"]),
        ("x = a \\\n  % f()", ["2:5"]),
        ("s = '''\n!ls\n'''; f()", ["3:6"]),
        ("f('a = !b'); x != f(); x %= f()", ["1:1", "1:19", "1:29"]),
        ("%%bash\ng()", []),
        ("# Set up\n%%writefile a.py\ng()", []),
        ("%%time\nf()", ["2:1"]),
        ("%%capture\n%%bash\ng() fi", []),
        ("%%capture\n%%timeit\n  f()", ["3:3"]),
        ("x: list = !ls g()\nd[n + 1] = %time g()\nf()", ["3:1"]),
        (">>> if x:\n...     f()\n...\n>>> f()", ["2:9", "4:5"]),
        ("pip install g\n", []),
        ("time = f()", ["1:8"]),
        ("  é = f()\n  if é:\n    f()", ["1:7", "3:5"]),
        ("await f()\r\nf()", ["1:7", "2:1"]),
        ("", []),
    ],
)
def test_magics_are_left_aside(write, cell, places):
    write({"n.ipynb": notebook(cell)})
    status, output, errors = cli("traverse", "Call", "n.ipynb")
    assert (status, errors) == (0, "")
    found = [line.split(": ")[0] for line in output.splitlines()]
    assert found == [f"n.ipynb:cell 1:{place}" for place in places]


def test_what_stands_for_a_magic_is_never_found(write):
    write({"n.ipynb": notebook("%time 1\nfor x in y:\n  !echo")})
    output = cli("traverse", "--json", "stmt + Name", "n.ipynb").stdout
    records = [json.loads(line) for line in output.splitlines()]
    assert [(each["class"], each["cell"], each["line"]) for each in records] == [
        *(("For", 1, 2), ("Name", 1, 2), ("Name", 1, 2))
    ]
    assert (records[0]["end_line"], records[0]["end_column"]) == (3, 8)


def test_every_cell_counts_and_a_broken_one_does_not_stop_the_rest(write):
    cells = [
        {"cell_type": "markdown", "source": ["g()"]},
        {"cell_type": "code", "source": "x = = 1"},
        {"cell_type": "code", "source": "f()", "outputs": [{"text": "g()"}]},
    ]
    write({"n.IPYNB": json.dumps({"cells": cells}).encode("utf-8-sig")})
    status, output, errors = cli("traverse", "Call", "n.IPYNB")
    assert (status, output) == (1, "n.IPYNB:cell 3:1:1: Call: f()\n")
    assert errors.startswith("n.IPYNB:cell 2:1:5: error: invalid syntax")


def test_another_language_has_no_python(write):
    write({"r.ipynb": notebook("x <- f(1)", kernelspec={"language": "R"})})
    assert cli("traverse", "Call", "r.ipynb") == (0, "", "")


def test_traverse_does_not_look_for_notebooks_in_folders(write):
    write({"n.ipynb": notebook("f()"), "a.py": "g()"})
    assert cli("traverse", "-l", "Call", ".").stdout == "./a.py\n"


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "not valid JSON"),
        ('{"cells": [\n<<<<<<< HEAD', "n.ipynb:2:1: error: this notebook is not valid JSON"),
        ("[]", "no list of `cells`"),
        ('{"worksheets": []}', "older format"),
        ('{"cells": [1]}', "n.ipynb:cell 1: error: this is not a notebook's cell"),
        ('{"cells": [{"cell_type": "code", "source": [1]}]}', "`source` is not text"),
        ('{"cells": [{"cell_type": "code", "source": "\\ud800"}]}', "not Python source"),
        ("[" * 100_000, "cannot read the notebook's JSON"),
    ],
    ids=lambda value: value[:20],
)
def test_files_that_are_no_notebooks(write, text, message):
    write({"n.ipynb": text})
    status, output, errors = cli("traverse", "Call", "n.ipynb")
    assert (status, output) == (1, "") and message in errors
