"""Random programs that pass values through lists, maps, cells, patterns, errors and reflection."""

from hypothesis import strategies as st

PRELUDE = """import cells import errors import lists import maps import options import pairs
import primitives as p
A : visitor { x; (Int -> x) } B : A { y; } Link : Cons {}
def shared = (newCell 0)
def twice = fn f -> fn v -> (f (f v))
def or' = fn body -> (attempt body <fn problem -> problem>)
"""

FORMS = {
    "ANY": [
        *("new A[ANY]", "new B[ANY, ANY]", "new Pair[ANY, ANY].second", "LIST", "MAP", "FN"),
        *("(FN ANY)", "(FN ANY)", "(fold LIST <ANY, fn u <v> -> ANY>)", "(last LIST)"),
        *("(orElse (find LIST <fn v -> (ANY != 1)>) <ANY>)", "(getOr MAP <ANY, ANY>)"),
        *("(foldMap MAP <ANY, fn u <k, v> -> [k, ANY].head>)", "(getCell shared)", "(length LIST)"),
        "if (any LIST <fn v -> (v != [])>) then ANY else ANY",
        "if (hasKey MAP <ANY>) then ANY else ANY",
        "let c = (newCell ANY), _ = (FN c), _ = (setCell c <ANY>) in (getCell c) end",
        "let _ = (setCell shared <ANY>) in ANY end",
        "(attempt fn _ -> (raise ANY) <visitor { (A[v] -> ANY) (visitor v -> ANY) }>)",
        "(or' fn _ -> let A[v] = ANY in ANY end)",
        "(or' fn _ -> let [u, v] = LIST in ANY end)",
        *("(or' fn _ -> ANY.x)", "(or' fn _ -> ANY + ANY)", "(or' fn _ -> (ANY ANY))"),
        "let v = LIST in if (isEmpty v) then ANY else v.head end",
        "let v = ANY in if v = [] or v = new None[] then v else ANY end",
        "(p.catch FN <FN, 0>).head",
        "(p.withParts new A[0] <[ANY]>).x",
        "((p.withParts let u = ANY in fn v -> u end <[ANY]>) 0)",
        "(p.parts [ANY]).head",
    ],
    "LIST": [
        *("[ANY]", "[ANY, ANY]", "[ANY, 1, 2, 3, ANY]", "new Link[ANY, LIST]", "(reverse LIST)"),
        *("(map LIST <FN>)", "(flatMap LIST <fn v -> LIST>)", "(append LIST <LIST>)"),
        *("(filter LIST <fn v -> (v != ANY)>)", "(zip LIST <LIST>)", "(sort LIST)"),
        "(filter LIST <visitor { (A -> true) (Int -> false) (visitor -> true) }>)",
        "(filter LIST <fn v -> (v != [])>)",
        *("(values MAP)", "(entries MAP)", "(keys MAP)", "(intersperse LIST <ANY>)"),
    ],
    "MAP": ["(put MAP <ANY, ANY>)", "(remove MAP <ANY>)", "(mapValues MAP <FN>)"],
    "FN": [
        *("(fn v -> ANY)", "(fn u -> ANY)", "(twice FN)", "new A[ANY]"),
        "visitor { (Cons[v, u] -> ANY) (B u -> (this u.y)) }",
        "(fn v -> (or' fn _ -> (setCell v <ANY>)))",
    ],
}
LEAVES = {
    "ANY": ["u", "v", "v", "v", "1", "2.5", '"s"', "true", "[]", "new None[]", "new A[1]"],
    "LIST": ["[]", "[u, v]", "[new B[1, 2]]"],
    "MAP": ["emptyMap", "(put emptyMap <1, v>)"],
    "FN": ["(fn v -> v)", "p.show", "p.box"],
}


def grown(text, depth, random):
    for kind in FORMS:
        first, *rest = text.split(kind)
        text = first + "".join(f"\0{kind.lower()}\0{part}" for part in rest)
    parts = text.split("\0")
    for index in range(1, len(parts), 2):
        kind = parts[index].upper()
        is_a_leaf = depth == 0 or random.random() < 0.2
        form = random.choice((LEAVES if is_a_leaf else FORMS)[kind])
        parts[index] = form if is_a_leaf else f"({grown(form, depth - 1, random)})"
    return "".join(parts)


def library_programs():
    main = "let u = gensym, v = 0 in [" + ", ".join(["(or' fn _ -> ANY)"] * 3) + "] end"
    return st.randoms(use_true_random=True).map(lambda random: PRELUDE + grown(main, 3, random))
