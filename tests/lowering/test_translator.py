"""examples/translator/, in all its versions, against the translator that is written in Python."""

from itertools import count

import pytest
from hypothesis import given, settings

from peripaton.engines import start_engine
from peripaton.frontend.loader import Loader
from peripaton.frontend.syntax import Binary, Gensym, If, Select
from peripaton.frontend.walk import walk
from peripaton.lowering import STAGES, lower
from peripaton.runtime.operations import select_field
from peripaton.runtime.printing import show_value
from peripaton.runtime.values import class_name, field_names
from tests.featherweight_java.test_java import jdk  # noqa: F401
from tests.lambda_calculus.oracles import terms
from tests.lowering.checks import REMOVED, constructs_in, load
from tests.support import ROOT, cli
from translators.lambda_calculus import syntax as lam
from translators.lambda_calculus.parser import parse
from translators.lambda_calculus.printer import print_term
from translators.lambda_calculus.translation import translate_source
from visicalc.source import Source
from visicalc.syntax import (
    Acceptor,
    ClassDeclaration,
    Creation,
    Invocation,
    Method,
    Name,
    Program,
    Variable,
)

FOLDER = ROOT / "examples/translator"
CALCULUS = {Invocation, Creation, Variable, Acceptor}
FIGURE_1 = CALCULUS | REMOVED["lets"] | {Gensym, If, Binary}


@pytest.fixture(scope="module")
def versions(tmp_path_factory):
    """The text of each version, also saved where it can be imported."""
    texts = {}
    for name in ("symbols", "numerals"):
        texts[name] = (FOLDER / f"{name}.per").read_text("utf-8")
        texts |= {f"{name}_{stage}": lower(load(texts[name]), stage) for stage in STAGES}
    folder = tmp_path_factory.mktemp("translator")
    for name, text in texts.items():
        (folder / f"{name}.per").write_text(text, "utf-8")
    return folder, texts


def assert_only_figure_1(text):
    module = load(text)
    tree = module.syntax
    methods = [method for cls in tree.classes for method in cls.methods]
    nodes = list(walk(tree.main, *[method.body for method in methods]))
    assert constructs_in(module) <= FIGURE_1
    assert tree.items == tuple(tree.classes)
    assert not any(method.alias for method in methods)
    assert all(e.span.text.startswith("{") for e in nodes if isinstance(e, Select))
    # `=` is the one operator, and it stands after each `if` and nowhere else.
    conditions = [e.condition for e in nodes if isinstance(e, If)]
    assert [e for e in nodes if isinstance(e, Binary)] == conditions
    assert all(condition.operator == "=" for condition in conditions)
    named = [e.class_name for e in nodes if isinstance(e, Creation)]
    named += [method.accepts for method in methods] + [cls.parent for cls in tree.classes]
    assert {name.text for name in named} <= {"visitor", *[cls.name for cls in module.classes]}


def test_it_is_written_in_figure_1_and_each_version_in_less(versions):
    _, texts = versions
    for text in texts.values():
        assert_only_figure_1(text)
    assert constructs_in(load(texts["symbols"])) == FIGURE_1
    for stage in STAGES:
        assert constructs_in(load(texts[f"symbols_{stage}"])) == FIGURE_1 - REMOVED[stage]
    assert constructs_in(load(texts["numerals_lets"])) == CALCULUS


def as_value(term, names):
    """The expression that builds a term's syntax tree, with a variable for each of its names."""
    match term:
        case lam.Variable(name):
            return names.setdefault(name, f"v{len(names)}")
        case lam.Abstraction(parameter, body):
            binder = as_value(lam.Variable(parameter), names)
            return f"new Abstraction[{binder}, {as_value(body, names)}]"
        case lam.Application(function, argument):
            return f"new Application[{as_value(function, names)}, {as_value(argument, names)}]"


def main_for(term, version):
    names = {}
    tree = as_value(term, names)
    uids = ("new Next[" * n + "new Zero[]" + "]" * n for n in count())
    bindings = [
        f"{name} = new LambdaIdentifier[{next(uids) if 'numerals' in version else 'gensym'}]"
        for name in names.values()
    ]
    return f"let {', '.join(bindings)} in (new Translate[] new Goal[{tree}]) end"


def as_syntax(value):
    """A value of the translator's target classes, as VisiCalc's own syntax."""
    if class_name(value) == "VisitorIdentifier":
        return Name(show_value(select_field(value, "uid")))
    parts = [as_syntax(select_field(value, field)) for field in field_names(value)]
    return {
        "TargetGoal": Program,
        "Class": ClassDeclaration,
        "Method": Method,
        "Invocation": Invocation,
        "Creation": Creation,
        "AcceptorKW": Acceptor,
        "VisitorKW": lambda: Name("visitor"),
        "Empty": tuple,
        "Link": lambda item, rest: (item, *rest),
    }[class_name(value)](*parts)


def nameless(program):
    """A program with a position in place of each class's and each field's name."""
    classes = [cls.name for cls in program.classes]

    def expression(expr, fields):
        match expr:
            case Name(name) | Variable(name):
                return fields.index(Name(name))
            case Acceptor():
                return "acceptor"
            case Invocation(visitor, acceptor):
                return expression(visitor, fields), expression(acceptor, fields)
            case Creation(name, arguments):
                return "new", classes.index(name), [expression(e, fields) for e in arguments]

    return expression(program.main, ()), [
        (cls.parent, len(cls.fields), method.accepts, expression(method.body, cls.fields))
        for cls in program.classes
        for method in cls.methods
    ]


def test_every_version_agrees_with_python_up_to_renaming(versions):
    folder, texts = versions
    loader, engine = Loader(), start_engine(reference=True)

    @settings(max_examples=settings().max_examples // 5)
    @given(terms(size=10))
    def agree(term):
        expected = nameless(translate_source(Source(print_term(term))))
        for version in texts:
            main = Source(f"import {version} {main_for(term, version)}", path=str(folder / "m.per"))
            assert nameless(as_syntax(engine.run_module(loader.load(main)))) == expected, version

    agree()


def test_the_numerals_run_as_visicalc_and_featherweight_java():
    path = FOLDER / "numerals.per"
    expected = cli("run", path).stdout
    assert expected.startswith("new TargetGoal[new Link[new Class[")
    assert (
        cli("run", "--from", "visicalc", "-", stdin=cli("translate", path).stdout).stdout
        == expected
    )
    in_fj = cli("run", "--from", "fj", "-", stdin=cli("translate", "--to", "fj", path).stdout)
    assert in_fj.stdout == expected.translate(str.maketrans("[]", "()"))


def test_lowered_programs_run_as_java(jdk):  # noqa: F811
    classes = (FOLDER / "numerals.per").read_text("utf-8").rpartition("\nlet ")[0]
    [y_combinator] = parse(r"\f.(\x.f (x x)) \x.f (x x)")
    texts = [
        (FOLDER / "numerals.per").read_text("utf-8"),
        f"{classes}\n{main_for(y_combinator, 'numerals')}",
        "Notation : visitor { a; } [[], new Notation[[new Unit[], fn x -> x]], visitor {}]",
        "new Cons[[], new Cons[[[]], new List[]]]",
        "Cons : visitor { a; } new Cons[[[]]]",
        "new Unit[]",
    ]
    command = ["translate", "--from", "peripaton", "--to", "java", "-"]
    printed = jdk.run_all([cli(*command, stdin=text).stdout for text in texts])
    assert printed == "".join(cli("run", "-", stdin=text).stdout for text in texts)
