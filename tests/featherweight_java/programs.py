"""Hypothesis strategies for Featherweight Java programs that are well typed by construction."""

from typing import NamedTuple

from hypothesis import strategies as st


class Signature(NamedTuple):
    name: str
    result: str
    parameters: list[str]


class Generator:
    """Draws a class table, and then expressions of any wanted type over it.

    A field's type is an earlier class, so every class has a finite value. A method calls only
    methods with earlier names, so every program ends.
    """

    def __init__(self, random, stupid_casts):
        self.random, self.stupid_casts = random, stupid_casts
        self.parents, self.fields, self.methods = {"Object": None}, {"Object": []}, {"Object": []}
        self.has_stupid_cast = False
        for name in [f"C{number}" for number in range(random.randint(2, 5))]:
            parent = self.any_class()
            own = [(self.any_class(), f"{name.lower()}f{n}") for n in range(random.randint(0, 2))]
            self.parents[name], self.fields[name] = parent, self.fields[parent] + own
        self.signatures = []
        for name, parent in list(self.parents.items())[1:]:
            own = [self.new_signature() for _ in range(random.randint(0, 2))]
            self.methods[name] = self.methods[parent] + own

    def any_class(self):
        return self.random.choice(list(self.parents))

    def new_signature(self):
        parameters = [self.any_class() for _ in range(self.random.randint(0, 2))]
        self.signatures.append(Signature(f"m{len(self.signatures)}", self.any_class(), parameters))
        return self.signatures[-1]

    def is_subtype(self, name, other):
        return name is not None and (name == other or self.is_subtype(self.parents[name], other))

    def class_text(self, name):
        parent, fields = self.parents[name], self.fields[name]
        inherited, own = self.fields[parent], fields[len(self.fields[parent]) :]
        members = [f"{cls} {field};" for cls, field in own]
        parameters = ", ".join(f"{cls} {field}" for cls, field in fields)
        statements = [f"super({', '.join(field for _, field in inherited)});"]
        statements += [f"this.{field} = {field};" for _, field in own]
        members.append(f"{name}({parameters}) {{ {' '.join(statements)} }}")
        for method in self.methods[name]:
            if method not in self.methods[parent] or self.random.random() < 0.5:
                members.append(self.method_text(name, method))
        body = "".join(f"  {member}\n" for member in members)
        return f"class {name} extends {parent} {{\n{body}}}\n"

    def method_text(self, owner, method):
        variables = {f"x{n}": cls for n, cls in enumerate(method.parameters)}
        parameters = ", ".join(f"{cls} {variable}" for variable, cls in variables.items())
        earlier = self.signatures[: self.signatures.index(method)]
        body, _ = self.expression(method.result, {"this": owner, **variables}, earlier, 2)
        return f"{method.result} {method.name}({parameters}) {{ return {body}; }}"

    def expression(self, wanted, variables, callable_methods, depth):
        """Its text, and its type, which is a subtype of `wanted`."""

        def inner(cls):
            return self.expression(cls, variables, callable_methods, depth - 1)

        def arguments(classes):
            return ", ".join(inner(cls)[0] for cls in classes)

        def creation(cls):
            return f"new {cls}({arguments(each for each, _ in self.fields[cls])})", cls

        def field_access(owner, cls, field):
            return f"({inner(owner)[0]}).{field}", cls

        def call(owner, method):
            return (
                f"({inner(owner)[0]}).{method.name}({arguments(method.parameters)})",
                method.result,
            )

        def cast(target):
            operand, found = inner(target if self.random.random() < 0.7 else "Object")
            if not (self.is_subtype(found, target) or self.is_subtype(target, found)):
                self.has_stupid_cast |= self.stupid_casts
                operand = operand if self.stupid_casts else f"(Object) {operand}"
            elif self.random.random() < 0.5:
                operand = f"(Object) {operand}"
            return f"({target}) {operand}", target

        def fits(cls):
            return self.is_subtype(cls, wanted)

        subtypes = list(filter(fits, self.parents))
        kinds = [
            [(lambda *found: found, *each) for each in variables.items() if fits(each[1])],
            [(creation, cls) for cls in (subtypes if depth > 0 else [wanted])],
        ]
        if depth > 0:
            fields = [(owner, *each) for owner in self.fields for each in self.fields[owner]]
            methods = [(owner, each) for owner in self.methods for each in self.methods[owner]]
            kinds += [
                [(cast, cls) for cls in subtypes],
                [(field_access, *each) for each in fields if fits(each[1])],
                [(call, c, m) for c, m in methods if m in callable_methods and fits(m.result)],
            ]
        make, *parts = self.random.choice(self.random.choice([each for each in kinds if each]))
        return make(*parts)


class Generated(NamedTuple):
    classes: str
    main: str
    has_stupid_cast: bool

    @property
    def text(self):
        return self.classes + self.main


@st.composite
def typed_programs(draw, *, stupid_casts=False):
    generator = Generator(draw(st.randoms(use_true_random=True)), stupid_casts)
    classes = "".join(generator.class_text(name) for name in list(generator.parents)[1:])
    main, _ = generator.expression("Object", {}, generator.signatures, 4)
    return Generated(classes, main, generator.has_stupid_cast)
