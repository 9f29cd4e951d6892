"""A newcomer's slips with the Python API get their cause and a mend."""

import gc
import io
import pickle
import signal
from pathlib import Path
from unittest import mock

import pytest

import peripaton


@pytest.fixture
def shapes(tmp_path):
    (tmp_path / "sides.per").write_text("def four = 4")
    (tmp_path / "shapes.per").write_text("import sides Dot : visitor {} Box : Dot { w; h; }")
    return peripaton.load(bytes(tmp_path / "shapes.per"))


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [("x.lam", r"\x.x", "lambda terms"), ("x.FJ", "new Object()", "Featherweight Java")],
)
def test_load_names_another_language(tmp_path, name, text, said):
    (tmp_path / name).write_text(text)
    with pytest.raises(peripaton.StaticError, match=f"this file holds {said}\n  hint: "):
        peripaton.load(tmp_path / name)


def test_peripaton_loads_under_any_extension(tmp_path):
    (tmp_path / "x.lam").write_text("def one = 1")
    assert peripaton.load(tmp_path / "x.lam").one == 1


def test_wrong_types(shapes):
    for said, slip in {
        "decode it first": lambda: peripaton.evaluate(b"1"),
        "`peripaton.load` takes a path": lambda: peripaton.evaluate(Path("a.per")),
        "a Python `NoneType`": lambda: peripaton.load(None),
        "pass its `name`": lambda: peripaton.load(io.StringIO()),
        "found by name": lambda: shapes[0],
        "has no field `d`": lambda: shapes.Box(1, d=2),
        "the field `w` twice": lambda: shapes.Box(1, w=2),
        "make a value first": lambda: shapes.Dot(1),
        "the class itself": lambda: shapes.Box(1, shapes.Dot),
    }.items():
        with pytest.raises(TypeError, match=said) as caught:
            slip()
        assert isinstance(caught.value, peripaton.Error)


def test_pickling_says_why_it_cannot(shapes):
    with pytest.raises(pickle.PicklingError, match="made when it is loaded"):
        pickle.dumps(shapes.Dot())


def test_names_can_be_listed(shapes):
    assert (list(shapes), "Box" in shapes, "four" in shapes) == (["Dot", "Box"], True, False)
    assert set(peripaton.__all__) <= set(dir(peripaton))


def test_the_hosts_signals_are_left_alone(shapes):
    with mock.patch.object(signal, "signal") as install:
        assert peripaton.evaluate("fn x -> x")(1) == 1
    install.assert_not_called()


def test_the_hosts_collector_is_left_as_it_was():
    thresholds = gc.get_threshold()
    with pytest.raises(peripaton.RunError):
        peripaton.evaluate("fn x -> 1 / x")(0)
    assert gc.get_threshold() == thresholds
