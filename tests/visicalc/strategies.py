"""Random well-typed VisiCalc programs, with inherited fields and awkward names."""

from hypothesis import strategies as st

from translators.python.engine import RUNTIME, runtime_namespace
from visicalc.checker import check
from visicalc.diagnostics import LimitError
from visicalc.limits import Limits
from visicalc.parser import parse
from visicalc.printer import print_program
from visicalc.semantics import evaluate
from visicalc.syntax import (
    RESERVED,
    ROOT,
    Acceptor,
    ClassDeclaration,
    Creation,
    Invocation,
    Method,
    Name,
    Program,
    Variable,
)

_FAMILIES = [
    "A B C a b c x",
    "class class_ class__ None True lambda return self match type tuple print object super",
    "int void null extends static var record yield goto _ __ _1 _2",
    "Object String Main main MAIN java Thread System Writer Parts Parts_ Visitor CON nul",
    "visit accept visit_visitor visit_A name fields all part1 program extras real",
    "__class__ __slots__ __init__ __dict__ __name__ __x _name _methods _parent _meter _call",
    "x x' x'' x_ x_p_ x_2 x__ X x_u _x",
    "fi ﬁ H ℌ µ μ x2 x² x₂ ª a ſ s ı I",
    "λ Λ u03bb é Ж 数 नाम שם 𝒜 𐐀 a\u200db",
    " ".join(sorted(runtime_namespace(RUNTIME).keys() - RESERVED)),
]
"""The names of a family are those most likely to be confused with each other."""

AWKWARD_NAMES = sorted({name for family in _FAMILIES for name in family.split()})


@st.composite
def _name_pools(draw):
    families = draw(st.lists(st.sampled_from(_FAMILIES), min_size=1, max_size=2, unique=True))
    return list(dict.fromkeys(" ".join(families).split()))


def _distinct(draw, pool, least, most):
    return draw(st.lists(st.sampled_from(pool), min_size=least, max_size=most, unique=True))


def _expression(draw, fields_of, variables, depth):
    """`variables` is None outside a method."""
    leaves = [] if variables is None else [Acceptor(), *map(Variable, variables)]
    forms = ["leaf"] * bool(leaves) + ["creation"] + ["invocation"] * (depth > 0)
    match draw(st.sampled_from(forms)):
        case "leaf":
            return draw(st.sampled_from(leaves))
        case "invocation":
            return _invocation(draw, fields_of, variables, depth)
    names = [name for name, fields in fields_of.items() if depth > 0 or not fields]
    name = draw(st.sampled_from(names[::-1]))
    arguments = [_expression(draw, fields_of, variables, depth - 1) for _ in fields_of[name]]
    return Creation(Name(name), tuple(arguments))


def _invocation(draw, fields_of, variables, depth):
    return Invocation(*[_expression(draw, fields_of, variables, depth - 1) for _ in range(2)])


@st.composite
def programs(draw):
    """Syntax trees. Classes come in any order, and a field may be named like a class."""
    pool = draw(_name_pools())
    fields_of, outlines = {ROOT: []}, []
    for name in _distinct(draw, pool, 2, 6):
        parent = draw(st.sampled_from(list(fields_of)))
        own = [field for field in _distinct(draw, pool, 0, 2) if field not in fields_of[parent]]
        own = own[: 3 - len(fields_of[parent])]
        fields_of[name] = own + fields_of[parent]
        outlines.append((name, parent, own))
    classes = []
    for name, parent, own in outlines:
        methods = [
            Method(Name(accepted), _expression(draw, fields_of, fields_of[name], 2))
            for accepted in _distinct(draw, list(fields_of), 0, 3)
        ]
        fields = tuple(map(Name, own))
        classes.append(ClassDeclaration(Name(name), Name(parent), fields, tuple(methods)))
    main = _invocation(draw, fields_of, None, 3)
    return Program(tuple(draw(st.permutations(classes))), main)


def checked_programs():
    """Checked from their text, so that they have spans."""
    return programs().map(lambda program: check(parse(print_program(program))))


def ending_programs():
    """Those that soon come to a value that is small enough to print."""
    return checked_programs().filter(ends_soon)


def ends_soon(program):
    try:
        return printed_size(evaluate(program, Limits(max_steps=200)), {}) < 5000
    except LimitError:
        return False


def printed_size(value, known):
    if value not in known:
        known[value] = 1 + sum(printed_size(field, known) for field in value.fields)
    return known[value]
