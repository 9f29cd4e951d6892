"""Random programs that are mostly invocations, of every kind that is compiled in its own way.

Visitors of each form call each other in cycles, across two modules and through subclasses. The
acceptors include subclasses that the visitor's module has never seen. Every invocation that could
recur is behind `(more 0)`, which is true only so many times, so every program ends.
"""

from itertools import cycle
from typing import NamedTuple

from hypothesis import strategies as st

DATA = {
    "library": "A : visitor { x; } B : visitor { x; y; } C : A {} D : visitor {} E : visitor {}",
    "main": "F : B { z; } G : Cons {}",
}
FIELDS = {"A": 1, "B": 2, "C": 1, "D": 0, "E": 0, "Cons": 2, "Nil": 0, "F": 3, "G": 2}
OBJECTS = ["A", "B", "C", "D", "E", "Cons", "Nil", "List", "Bool", "Failure"]
VALUES = [
    "new A[1]",
    "new B[new A[2], [3]]",
    "new C[new D[]]",
    "new D[]",
    "new E[]",
    "[]",
    "[4, 5]",
]
VALUES += ["6", '"seven"', "true", "new visitor[]"]
VARIABLES = ["a", "b", "x", "y", "v", "left", "list", "other", "extras", "cases", "_1", "_class"]
PRELUDE = """
def fuel = (p.box 40)
def more = fn _ -> let left = (p.unbox fuel), _ = (p.setBox fuel <left - 1>) in left > 0 end
def say = fn v -> let _ = (p.write (p.slice (p.show v) <0, 20>) + " " <1>) in v end
"""
PREDICATES = """
def isA = visitor { (A -> true) (visitor -> false) }
def isInt = visitor { (Int -> true) (visitor -> false) }
def areInts = visitor { (Int <other> -> (isInt other)) (visitor <_> -> false) }
def innermost = visitor { (A[x] -> (this x)) (B b -> (innermost b.x)) (visitor -> acceptor) }
def final = fn list -> if list.tail = [] then list.head else (final list.tail)
def same = fn a <b> -> a = b
def isEmpty = visitor { (Nil -> true) (Cons -> false) }
def isTrue = visitor { (B -> true) (Bool b -> b) (visitor -> (raise acceptor)) }
"""


class Callee(NamedTuple):
    text: str
    extras: int


class CallWriter:
    def __init__(self, random, *, catches=True):
        self.random, self.choose = random, random.choice
        self.catches = catches
        self.slips = random.choice([0, 0, 0.02, 0.05])
        self.tails = random.choice([0.4, 0.7, 1])
        self.usual_extras = random.choice([0, 1, 1, 2, 3, 4, 5, 6, 7])
        self.callees, self.classes, self.values = [], {}, list(VALUES)
        self.names = 0
        self.variables = cycle(VARIABLES)

    def chance(self, probability):
        return self.random.random() < probability

    def fresh(self, stem):
        self.names += 1
        return f"{stem}{self.names}"

    def variable(self):
        """From a short list, so that inlined code meets variables with the names of its own."""
        return next(self.variables)

    def extras(self):
        return self.choose(range(8)) if self.chance(0.15) else self.usual_extras

    def program(self):
        """The texts of the library and of the main module."""
        imports = "import errors import primitives as p\n"
        library = imports + DATA["library"] + PRELUDE + PREDICATES + self.declarations()
        self.values += ["new F[8, new A[9], new D[]]", "new G[new D[], []]"]
        main = f"import library {imports}{DATA['main']}\n{self.declarations()}"
        calls = [self.call_on(self.choose(self.callees), [], 0) for _ in range(4)]
        return library, main + "[" + ",\n".join(calls) + "]\n"

    def declarations(self):
        """All are named first, so that any can call any."""
        writers = [self.declare() for _ in range(self.choose([1, 2, 4]))]
        return "".join(write() + "\n" for write in writers)

    def declare(self):
        kind, extras = self.choose(["fn", "visitor", "small", "class", "class"]), self.extras()
        if kind != "class":
            name = self.fresh(kind)
            self.callees.append(Callee(name, extras))
            depth = 0 if kind == "small" else 3
            literal = self.fn if kind == "fn" or self.chance(0.2) else self.visitor
            return lambda: f"def {name} = {literal(extras, [], depth)}"
        name, parent = self.fresh("V"), self.choose(["visitor", *self.classes])
        inherited, extras = self.classes.get(parent, ([], extras))
        own = [self.fresh("field")] * self.choose([0, 1])
        fields, _ = self.classes[name] = (own + inherited, extras)
        creation = f"new {name}[{', '.join(self.choose(VALUES) for _ in fields)}]"
        self.callees += [Callee(creation, extras), Callee(f"the{name}", extras)]
        head = f"def the{name} = {creation} {name} : {parent} {{ {''.join(f + ';' for f in own)}"
        return lambda: f"{head}\n{self.methods(extras, fields, 3)} }}"

    def fn(self, extras, scope, depth):
        first, *rest = names = [self.variable() for _ in range(1 + extras)]
        return f"(fn {first} <{', '.join(rest)}> -> {self.body(scope + names, depth)})"

    def visitor(self, extras, scope, depth):
        return f"visitor {{\n{self.methods(extras, scope, depth)} }}"

    def methods(self, extras, scope, depth):
        accepted = self.random.sample(OBJECTS, self.choose([0, 1, 2, 3, 5, 7][: 3 + depth]))
        accepted += [name for name in ("Int", "String") if self.chance(0.15)]
        accepted += ["visitor"] * self.chance(0.5)
        scope = [each for each in scope if not isinstance(each, Callee) or each.text != "this"]
        scope += [Callee("this", extras)] * self.chance(0.7)
        leaf = self.choose([None, "A", "D"])
        return "\n".join(self.method(name, extras, scope, depth, name == leaf) for name in accepted)

    def method(self, accepted, extras, scope, depth, is_leaf):
        count = self.choose(range(8)) if self.chance(self.slips) else extras
        alias, *rest = names = [self.variable() for _ in range(1 + count)]
        head, reads = accepted, ["acceptor", *[f"{alias}.x"] * (accepted in "ABC")]
        if accepted in FIELDS and self.chance(0.4):
            parts = [self.variable() for _ in range(FIELDS[accepted])]
            head, reads = f"{accepted}[{', '.join(parts)}]", reads + parts
        body = self.choose(reads) if is_leaf else self.body(scope + names + reads, depth)
        return f"  ({head} {alias} <{', '.join(rest)}> -> {body})"

    def body(self, scope, depth):
        """An expression in tail position."""
        if not depth:
            return self.simple(scope)
        match self.choose(range(10)):
            case 0:
                name = self.variable()
                value = self.operand(scope, depth - 1)
                return f"let {name} = {value} in {self.body([*scope, name], depth - 1)} end"
            case 1:
                pattern, value, names = self.pattern(scope)
                return f"let {pattern} = {value} in {self.body(scope + names, depth - 1)} end"
            case 2 | 3:
                test = self.test(scope)
                branches = [self.body(scope, depth - 1) for _ in range(2)]
                return f"if {test} then ({branches[0]}) else {branches[1]}"
            case _:
                call = self.call(scope, depth - 1)
                if not self.chance(self.tails):
                    call = self.choose([f"[{call}].head", f"(say {call})"])
                return f"if (more 0) then {call} else (say {self.simple(scope)})"

    def test(self, scope):
        a, b = self.value(scope), self.value(scope)
        tests = [f"({a} = {self.choose(VALUES)})", f"({a} != {self.choose(VALUES)})"]
        tests += [f"(isA {a})", f"(isInt {a})", f"(areInts {a} <{b}>)", f"(same {a} <{b}>)"]
        tests += ["(innermost new A[new C[true]])"]
        tests += [f"(visitor {{ (A x -> x.x = 1) (Bool -> acceptor) (visitor -> true) }} {a})"]
        if self.chance(self.slips * 10):
            tests = [f"(isEmpty {a})", f"(isTrue {a})", f"(visitor {{ (A -> true) }} {a})"]
        return f"{self.choose(['', 'not '])}{self.choose(tests)}" + self.choose(
            ["", "", f" and {self.choose(tests)}", f" or {self.choose(tests)}"]
        )

    def pattern(self, scope):
        names = [self.variable() for _ in range(self.choose([1, 2, 2, 5]))]
        items = ", ".join(self.value(scope) for _ in names)
        cls = {1: "A", 2: "B"}.get(len(names), "") if self.chance(0.5) else ""
        value = f"new {self.choose('AC') if cls == 'A' else cls}[{items}]" if cls else f"[{items}]"
        if self.chance(self.slips * 3):
            value = self.value(scope)
        return f"{cls}[{', '.join(names)}]", value, names

    def call(self, scope, depth):
        local = [each for each in scope if isinstance(each, Callee)]
        extras = self.extras()
        match self.choose(range(12)):
            case 0 | 1 | 2 | 3 if local:
                callee = self.choose(local)
            case 4:
                callee = Callee(self.choose([self.fn, self.visitor])(extras, scope, depth), extras)
            case 5:
                known = self.choose(self.callees + local)
                callee = known._replace(text=f"[{known.text}].head")
            case 6:
                name, literal = self.fresh("local"), self.choose([self.fn, self.visitor])
                call = self.call_on(Callee(name, extras), scope, depth)
                return f"let {name} = {literal(extras, scope, depth)} in {call} end"
            case 7 if self.catches:
                body, handler = self.fn(0, scope, depth), self.visitor(0, scope, min(depth, 1))
                return f"(attempt {body} <{handler}>)"
            case 8 if self.chance(0.3):
                callee = Callee(self.value(scope), self.usual_extras)
            case _:
                callee = self.choose(self.callees)
        return self.call_on(callee, scope, depth)

    def call_on(self, callee, scope, depth):
        count = self.choose(range(9)) if self.chance(self.slips) else callee.extras
        extras = ", ".join(self.value(scope) for _ in range(count))
        return f"({callee.text} {self.operand(scope, depth)}{f' <{extras}>' if count else ''})"

    def operand(self, scope, depth):
        is_call = depth and not self.chance(self.tails)
        return f"({self.body(scope, depth)})" if is_call else self.value(scope)

    def simple(self, scope):
        """No recursion, but perhaps a primitive or an error."""
        a, b = self.value(scope), self.value(scope)
        if self.chance(self.slips * 4):
            wrong = [f"(p.unbox {a})", f"(p.setBox {a} <{b}>)", f"(p.textLength {a})", f"{a}.y"]
            wrong += [f"[(final {a})]", f"[(final new Cons[{a}, new Cons[{a}, {b}]])]"]
            wrong += [f"(p.codeAt {a} <{b}>)", f"(p.slice {a} <{b}, 2>)", f"(p.show {a} <{b}>)"]
            return self.choose([*wrong, f"(raise {a})", f"(raise {b})", f"({a} + 1)"])
        index = self.choose([-1, 0, 2, 99])
        text = [f"(p.codeAt (p.show {a}) <{index}>)", f"(p.slice (p.show {a}) <{index}, 3>)"]
        return self.choose(
            [
                a,
                a,
                a,
                f"new A[(innermost {a})]",
                f"[(final [{a}, {b}])]",
                f"(p.textLength (p.className {a}))",
                *text,
            ]
        )

    def value(self, scope):
        variables = [each for each in scope if isinstance(each, str)]
        return self.choose(variables if variables and self.chance(0.5) else self.values)


def call_programs(**options):
    randoms = st.randoms(use_true_random=True)
    return randoms.map(lambda random: CallWriter(random, **options).program())
