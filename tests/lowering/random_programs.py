"""Random valid Peripaton programs, whose names collide with those that the passes invent.

Most invocations have a visitor and a count of extras that fit, so that most programs come to a
value. The others fall through, fail or run for ever.
"""

from typing import NamedTuple

from hypothesis import strategies as st

CLASS_NAMES = """A B C GetX GetFirst Extras Extras1 AWith1 Refuse WrongExtras NoSuchField LetX Fn
    AsFn F Part Primitive PrimitiveWith1 ListHead λ""".split()  # noqa: SIM905
NAMES = "x x2 y f first head tail self visited error write primitives constants _ é'".split()  # noqa: SIM905
BUILT_IN = {"visitor": [], "List": [], "Nil": [], "Cons": ["head", "tail"], "Unit": []}


class Place(NamedTuple):
    variables: tuple[str, ...]
    selections: tuple[str, ...] = ()
    """Field references that are likely to work here."""
    count: int | None = None
    """In a method, how many extras `this` probably takes."""


class Writer:
    def __init__(self, random, pure):
        self.random, self.pure = random, pure
        self.names = random.sample(NAMES, 5)
        self.fields = dict(BUILT_IN) if random.random() < 0.4 else {"visitor": []}
        self.usual_count = random.choice([0, 1, 1, 2])
        self.forms = ["leaf", "creation", "invocation", "invocation", "let", "select"]
        self.forms += random.sample(["fn", "anonymous", "list", "pattern"], random.randint(0, 4))
        if not pure:
            self.forms += ["gensym", "gensym", "if"]
            self.forms += random.sample(["print", "cell", "literal", "sum"], random.randint(0, 4))
            self.forms += random.choice([[], ["attempt", "attempt", "raise"]])

    def program(self):
        random, outlines = self.random, []
        for name in random.sample(CLASS_NAMES, random.randint(1, 4)):
            parent = random.choice(list(self.fields))
            own = [field for field in self.some_names(2) if field not in self.fields[parent]]
            self.fields[name] = own + self.fields[parent]
            outlines.append((name, parent, own))
        constants = self.some_names(2)
        lines = [] if self.pure else ["import io as io", "import cells as cells"]
        lines += ["import errors as errors"] * ("attempt" in self.forms)
        for name, parent, own in outlines:
            selections = tuple(f"this.{field}" for field in self.fields[name])
            place = Place((*constants, *self.fields[name]), selections)
            members = [f"{field};" for field in own] + self.methods(place, 2)
            lines.append(f"{name} : {parent} {{ {' '.join(members)} }}")
        for index, name in enumerate(constants):
            visible = constants if random.random() < 0.05 else constants[:index]
            lines.append(f"def {name} = {self.expression(Place(tuple(visible)), 2)}")
        return "\n".join([*lines, self.invocation(Place(tuple(constants)), 3)])

    def some_names(self, most):
        return self.random.sample(self.names, self.random.randint(0, most))

    def count(self):
        return self.usual_count if self.random.random() < 0.9 else self.random.randint(0, 2)

    def parameters(self, named):
        names = self.random.sample(self.names, named + self.count())
        extras = f" <{', '.join(names[named:])}>" if names[named:] else ""
        return tuple(names), (f" {names[0]}" if named else "") + extras

    def methods(self, place, depth):
        random, methods = self.random, []
        accepted = random.sample(list(self.fields), random.randint(0, min(3, len(self.fields))))
        for cls in dict.fromkeys(accepted + ["visitor"] * random.randint(0, 1)):
            names, head = self.parameters(random.randint(0, 1))
            unused = [name for name in self.names if name not in names]
            if "pattern" in self.forms and len(self.fields[cls]) <= len(unused):
                parts = random.sample(unused, len(self.fields[cls]))
                names, head = (*names, *parts), f"[{', '.join(parts)}]{head}"
            selections = [f"{{acceptor}}.{field}" for field in self.fields[cls]]
            inside = Place(
                (*place.variables, *names, "acceptor", "this"),
                (*place.selections, *selections),
                self.usual_count,
            )
            methods.append(f"({cls}{head} -> {self.expression(inside, depth)})")
        return methods

    def expression(self, place, depth):
        random = self.random

        def part():
            return self.expression(place, depth - 1)

        match random.choice(self.forms) if depth > 0 else "leaf":
            case "leaf" if place.variables and random.random() < 0.8:
                return random.choice(place.variables + place.selections)
            case "leaf" | "creation":
                return self.creation(place, depth)
            case "invocation":
                return self.invocation(place, depth)
            case "let":
                bindings = []
                for name in random.choices(self.names, k=random.randint(1, 3)):
                    bindings.append(f"{name} = {part()}")
                    place = place._replace(variables=(*place.variables, name, name))
                return f"let {', '.join(bindings)} in {part()} end"
            case "pattern":
                cls = random.choice(["", *[c for c, f in self.fields.items() if len(f) <= 5]])
                names = (
                    random.sample(self.names, len(self.fields[cls])) if cls else self.some_names(2)
                )
                items = ", ".join(part() for _ in names)
                value = f"{'new ' * bool(cls)}{cls}[{items}]" if random.random() < 0.9 else part()
                place = place._replace(variables=(*place.variables, *names, *names))
                return f"let {cls}[{', '.join(names)}] = {value} in {part()} end"
            case "raise":
                return f"(errors.raise {part()})"
            case "attempt":
                # Lowering rewords errors, so no handler may look into a `Failure`.
                methods = self.methods(place._replace(selections=()), depth - 1)
                handler = f"visitor {{ (errors.Failure -> 0) {' '.join(methods)} }}"
                return f"(errors.attempt fn unit -> {part()} <{handler}>)"
            case "select":
                cls = random.choice(list(self.fields))
                if random.random() < 0.1:
                    return f"{{{part()}}}.{random.choice(self.names)}"
                value = self.creation(place, depth, cls)
                value = random.choice([value, f"(new visitor[] {value})"])
                return f"{value}.{random.choice(self.fields[cls])}" if self.fields[cls] else value
            case "fn":
                names, head = self.parameters(1)
                place = place._replace(variables=place.variables + names)
                return f"(fn{head} -> {part()})"
            case "anonymous":
                methods = self.methods(place._replace(selections=()), depth - 1)
                return f"visitor {{ {' '.join(methods)} }}"
            case "list":
                items = f"[{', '.join(part() for _ in range(random.randint(1, 2)))}]"
                return items + random.choice(["", ".head", ".tail"])
            case "gensym":
                return "gensym"
            case "if":
                return f"(if {part()} = {part()} then {part()} else {part()})"
            case "print":
                return f"(io.print {part()})"
            case "cell":
                setter = random.choice(["cells.setCell", "(new visitor[] cells.setCell)"])
                change = f"c = (cells.newCell 0), d = ({setter} c <{part()}>)"
                return f"let {change} in (cells.getCell c) end"
            case "literal":
                return random.choice(["1", '"text"', "true"])
            case "sum":
                return f"(2 + {part() if random.random() < 0.2 else 3})"

    def creation(self, place, depth, cls=None):
        cls = cls or self.random.choice([c for c, f in self.fields.items() if depth > 0 or not f])
        return (
            f"new {cls}[{', '.join(self.expression(place, depth - 1) for _ in self.fields[cls])}]"
        )

    def invocation(self, place, depth):
        random = self.random
        if place.count is not None and place.selections and random.random() < 0.4:
            visitor, acceptor = "this", random.choice(place.selections)
        else:
            visitor = random.choice([self.creation, self.expression])(place, depth - 1)
            acceptor = random.choice([self.creation, self.expression])(place, depth - 1)
        extras = ", ".join(self.expression(place, depth - 1) for _ in range(self.count()))
        return f"({visitor} {acceptor}{f' <{extras}>' if extras else ''})"


def programs(*, pure):
    """Source texts. A pure one has no symbols, primitives or `if`."""
    return st.randoms(use_true_random=True).map(lambda random: Writer(random, pure).program())
