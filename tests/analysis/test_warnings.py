"""Each warning, where it stands, and the correct programs that come closest to one."""

import re

import pytest

from peripaton.analysis import Analysis, expression_at
from peripaton.frontend.loader import Loader
from tests.support import ROOT, cli
from visicalc.source import Source

LOADER = Loader()
SHAPES = """Shape : visitor {} Circle : Shape { radius; } Square : Shape { side; }
Group : Shape { inner; }
"""


def analysed(text):
    module = LOADER.examine(Source(text, "<test>"))
    return module, Analysis([module])


def warnings(text, **options):
    module, analysis = analysed(text)
    assert module.diagnostics == []
    return analysis.warnings(module, **options)


# «» marks where the warning stands.
WRONG = {
    "unknown-field": [
        "Area : visitor { (Circle c -> c.«radus») }",
        "def area = visitor { (Circle c -> c.«side») }",
        "def area = fn c -> c.«radus» (area new Circle[1])",
        "def area = fn c -> c.«radus»",
        "def make = fn n -> new Circle[n] (make 1).«side»",
        "new Group[new Circle[1]].inner.«side»",
        "let Group[c] = new Group[new Circle[1]], [d] = [c] in d.«side» end",
        "import lists (map [new Circle[1]] <fn c -> c.«side»>)",
        "import lists (sortBy [new Circle[1]] <fn c -> c.radius>).head.«side»",
        "import maps (get (put emptyMap <1, new Circle[1]>) <1>).value.«side»",
        "import cells (getCell (newCell new Circle[1])).«side»",
        "import errors (attempt fn _ -> (raise 1) <visitor { (Int n -> new Circle[n]) }>).«side»",
        "let c = new Circle[1], f = fn _ -> c.«side» in (f 0) end",
        "if true then 1 else new Circle[1].«side»",
        "def size = fn s -> s.side [(size new Square[1]), «(size new Circle[1])»]",
        "import pairs «(first new Circle[1])»",
    ],
    "wrong-extras": [
        "import lists «(fold [1] <fn a <b> -> a + b>)»",
        "import lists «(map [1] <fn a <b> -> a>)»",
        "import lists «(filter [1] <fn a <b> -> true>)»",
        "import options def f = fn option -> «(orElse option)»",
        "import cells def f = fn cell -> «(setCell cell)»",
        "Size : visitor { (Group g <scale> -> «(this g.inner)») }",
        "def v = visitor { (Circle <a> -> a) (Square -> 0) } «(v new Circle[1])»",
    ],
    "wrong-operand": [
        'def name = "n" «name * 2»',
        'def f = fn n -> «n * "2"»',
        '«"n" + 1»',
        "«[1] < [2]»",
        '«-"n"»',
        "if «1» then 2 else 3",
        "true and «[]»",
        "not «gensym»",
        "let «Circle[_]» = new Square[1] in 0 end",
        'import lists «(sum ["a"])»',
        'import lists «(length "abc")»',
        "import lists «(map fn x -> x <[1]>)»",
        "import maps «(get [1] <1>)»",
        'import lists «(isEmpty "")»',
        "import maps «(hasKey [1] <1>)»",
        "import lists «(filter [1] <fn n -> n % 2>)»",
        "import lists «(any [1] <fn n -> n>)»",
        "import lists «(flatMap [1] <fn n -> n>)»",
        'import text «(join ", " <["a"]>)»',
        'def double = fn n -> n * 2 [(double 1), «(double "s")»]',
    ],
    "falls-through": [
        "import lists «(map [1, 2] <3>)»",
        "import lists «(each [1, 2] <3>)»",
        'import parsing def p = «(yielding (literal "a") <3>)»',
        "«([1] 0)»",
        "«(new Circle[1] 0)»",
        '«(visitor { (Int <a> -> a) } "s" <1>)»',
    ],
    "missing-case": [
        "def a = «visitor» { (Circle -> 1) (Square -> 2) } (a new Group[0])",
        "«A» : visitor { (Circle -> 1) (Group g -> (this g.inner)) }"
        " (new A[] new Group[new Square[1]])",
        "import lists def a = «visitor» { (Circle -> 1) } (map [new Circle[1], new Square[1]] <a>)",
        "import lists def a = «visitor» { (Circle -> 1) } def all = [new Circle[1], new Square[1]]"
        " (map (filter all <fn s -> (s.side > 0)>) <a>)",
        "def a = «visitor» { (Cons c -> [1, (this c.tail)].head) } (a [1])",
        "def a = «visitor» { (Square s -> s) } (a new Group[new Square[1]])",
    ],
    "call-syntax": [
        "def f = fn x -> x def y = «f(»1)",
        "def f = fn x -> x def y = «f (»1)",
        "def f = fn x -> x def y = fn _ -> «f(»f 1)",
    ],
    "unused": [
        "«import lists» 1",
        "«import lists as l» import lists (length [])",
        "let «x» = 1, x = 2 in x end",
        "let [«a», b] = [1, 2] in b end",
        "def «_loop» = fn n -> (_loop n)",
    ],
    "ambiguous": ["P : visitor { (Square -> 1) } D : P { («Shape» -> 2) }"],
}


@pytest.mark.parametrize(("code", "text"), [(c, text) for c in WRONG for text in WRONG[c]])
def test_a_mistake_gets_one_warning_in_its_place(code, text):
    marked = SHAPES + text
    found = warnings(re.sub("[«»]", "", marked), symmetric=True)
    place = marked.index("«"), marked.index("»") - 1
    assert [(each.diagnostic.code, each.span[1:]) for each in found] == [(code, place)]


@pytest.mark.parametrize(
    "text",
    [
        "def size = visitor { (Shape s -> s.radius) }",
        "def size = fn thing -> thing.width + thing.sides",
        "Plugin : visitor {} def name = visitor { (Plugin p -> p.name) }",
        'import lists [(map [new Circle[1]] <fn c -> c.radius>), (map ["s"] <fn s -> s + s>)]',
        "def same = fn x -> x def a = visitor { (Circle -> 1) }"
        " [(a (same new Circle[1])), (same new Square[1])]",
        "import lists def f = fn l -> if (isEmpty l) then 0 else l.head (f [])",
        "import lists def _f = fn l -> if (length l) = 0 then 0 else l.head (_f [])",
        "import cells def c = (newCell 0) def side = fn _ -> (getCell c).side",
        "def a = visitor { (Circle -> 1) (Square -> 2) } (a new Circle[1])",
        "def grow = visitor { (Circle c -> new Circle[2]) (Group g -> new Group[(this g.inner)]) }"
        " (grow new Group[new Square[1]])",
        "def isRound = visitor { (Circle -> true) (Shape -> false) }"
        " def r = visitor { (Circle -> 1) } import lists"
        " (map [new Circle[1], new Square[1]] <fn s -> if (isRound s) then (r s) else 0>)",
        "import errors (attempt fn _ -> new Square[1] <visitor { (Circle -> 1) }>)",
        "Base : visitor { (Int <a> -> (this new Circle[1] <a>)) }",
        "(new visitor[] 1)",
        'def apply = fn op <a, b> -> if op = "cat" then a + b else a * b (apply "cat" <"x", "y">)',
        'def apply = fn op <a, b> -> if op > 0 then a + b else a * b (apply 1 <"x", "y">)',
        'Kind : visitor {} Named : visitor { name; (Int -> "a " + (this new Kind[])) }',
        "def isRound = visitor { (Circle -> true) (Shape -> false) } import lists"
        " def r = visitor { (Circle -> 1) } def all = [new Circle[1], new Square[1]]"
        " [(map (filter all <isRound>) <r>), (map (filter all <fn s -> (isRound s)>) <r>)]",
        "def f = fn x -> x def g = f (g 1)",
        # A test on a constant
        "import lists def none = [] if (isEmpty none) then 0 else none.head",
        'import reflection def v = "s" if (className v) = "Int" then v * 2 else 0',
        "import lists import options def found = (find [1] <fn n -> (n > 0)>)"
        " if (isSome found) then (visitor { (Some[n] -> n) } found) else 0",
        # A list that has been sifted
        "import lists def r = visitor { (Circle -> 1) } def all = [new Circle[1], new Square[1]]"
        " (map (partition all <visitor { (Circle -> true) (Shape -> false) }>).first <r>)",
        "import lists import reflection def r = visitor { (Circle -> 1) }"
        ' (map (filter [new Circle[1], new Square[1]] <fn s -> ((className s) = "Circle")>) <r>)',
        # Abstract classes
        "Greeter : visitor { (String s -> s + this.suffix) } Loud : Greeter { suffix; }",
        "Plugin : visitor {} Own : Plugin {} def f = visitor { (Own -> 0) (Plugin p -> p.name) }",
        "Next : visitor {} Step : visitor { n; (Next -> (acceptor n)) }",
        "def _ = 1 let _x = 1, _ = 2 in 3 end",
        "def f = fn x -> x (f 1)",
        "P : visitor { (Square -> 1) } D : P { (Shape -> 2) }",
    ],
)
def test_a_correct_program_gets_none(text):
    assert warnings(SHAPES + text) == []


@pytest.mark.parametrize("path", sorted((ROOT / "tests/analysis/programs").iterdir()), ids=str)
def test_whole_programs_run_and_get_none(path):
    expected = "".join(line + "\n" for line in re.findall("// expect: (.*)", path.read_text()))
    assert cli("run", path) == (0, expected, "")
    assert cli("check", "--strict", path) == (0, "", "")


@pytest.mark.parametrize(
    ("name", "old", "new", "code"),
    [
        ("interpreter", "  (Truth e <_> -> new TruthV[e.truth])\n", "", "missing-case"),
        ("interpreter", "(getCell found.value)", "(getCell found.name)", "unknown-field"),
        ("interpreter", "(make bound <value, inner>)", "(make bound <value>)", "wrong-extras"),
        ("compiler", "  (Read[name] -> [new Load[name]])\n", "", "missing-case"),
        ("compiler", "one.symbol", "one.target", "unknown-field"),
        ("ledger", "(richest closing).owner", "(richest closing).rate", "unknown-field"),
    ],
)
def test_a_mistake_is_found_deep_in_a_program(name, old, new, code):
    text = (ROOT / f"tests/analysis/programs/{name}.per").read_text()
    assert code in [each.diagnostic.code for each in warnings(text.replace(old, new))]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("(fold [1] <0, fn a -> a>)", "inside `fold`, the `fn` takes 0 extras, but is given 1"),
        ("(map fn x -> x <[1]>)", "the library takes its data first"),
        ("(filter [1] <fn n -> n>)", "the function must give a `Bool`, but gives an `Int`"),
    ],
)
def test_a_misuse_of_the_library_is_put_in_the_users_terms(text, words):
    [alarm] = warnings("import lists " + text)
    assert words in f"{alarm.diagnostic.message} {alarm.diagnostic.hint}"


def test_a_class_with_very_many_fields_still_gets_a_spelling():
    fields = "".join(f"field{i}; " for i in range(500))
    [alarm] = warnings(f"Wide : visitor {{ {fields} }} visitor {{ (Wide w -> w.feild123) }}")
    assert alarm.spelling in fields.split("; ")


def test_warnings_carry_their_quick_fixes():
    text = "def a = visitor { (Circle c <k> -> c.radus) (Group g <k> -> (this g.inner <k>)) }"
    missing, misspelt, _ = warnings(SHAPES + text + " (a new Group[new Square[1]] <2>)")
    assert (missing.visitor.held_by, missing.missing[0].name, missing.extras) == ("a", "Square", 1)
    assert (misspelt.span.text, misspelt.spelling) == ("radus", "radius")


def test_classes_and_methods_are_known_even_in_a_broken_module():
    text = SHAPES + "def a = visitor { (Circle c -> [c, gone]) (Square -> 1.5) } def b = )\n"
    text += "def x = (a new Circle[1])"
    module, analysis = analysed(text)
    call = expression_at(module, text.index("(a new"))
    assert str(analysis.classes_of(call)) == "Cons"
    assert [each.accepted.name for each in analysis.methods_of(call)] == ["Circle"]
    assert str(analysis.classes_of(expression_at(module, text.index("gone")))) == "unknown"
    assert str(analysis.classes_of_binding(module.constants[-1].span)) == "Cons"
    assert analysis.warnings(module) == []


N = 1500
HARD = {
    "doubling": "def f0 = fn x -> [x]"
    + "".join(f" def f{i + 1} = fn x -> (f{i} (f{i} x))" for i in range(200)),
    "towers": "def two = fn f -> fn x -> (f (f x)) def t = ((((two two) two) two) fn x -> [x])",
    "a chain": "".join(f"def f{i} = fn x -> (f{i + 1} [x]) " for i in range(N)) + f"def f{N} = 0",
    "nested functions": "def f = " + "fn x -> " * N + "x",
    "many lets": "def f = let a0 = 0"
    + "".join(f", a{i + 1} = a{i}" for i in range(N))
    + " in 0 end",
    "a deep family": "C0 : visitor {}"
    + "".join(f"C{i + 1} : C{i} {{ (C{i} -> (this acceptor)) }}" for i in range(N // 5)),
}


def test_the_analysis_gives_up_rather_than_take_quadratic_time():
    family = "".join(f"C{i + 1} : C{i} {{ f{i}; (C{i} -> 0) }}" for i in range(N))
    module, analysis = analysed(f"C0 : visitor {{}} {family} let x = 1 in 2 end")
    assert [each.diagnostic.code for each in analysis.warnings(module)] == ["unused"]
    assert str(analysis.classes_of(module.syntax.main)) == "unknown"


@pytest.mark.parametrize("name", HARD)
def test_a_hard_program_is_still_checked(name):
    found = warnings(SHAPES + HARD[name] + " def area = visitor { (Circle c -> c.radus) }")
    assert "radius" in [each.spelling for each in found]
