"""Chooses the final spelling of each unique name, and turns the program back into syntax.

A name keeps its original spelling unless it would then clash with another name or hide it. In that
case it gets a number. Built-in classes have the first claim on a spelling, then the main module,
then its imports, and last the names that the passes invented.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Sequence

from peripaton.frontend import syntax
from peripaton.frontend.syntax import (
    AnonymousVisitor,
    Binding,
    Expr,
    Function,
    Import,
    Item,
    Let,
    Method,
    Select,
    This,
)
from peripaton.frontend.walk import parts, with_parts
from peripaton.lowering.program import Class, Kind, Program, acceptor_of, spelling, this_of
from peripaton.lowering.trees import mentioned
from visicalc.source import NOWHERE
from visicalc.syntax import RESERVED, ROOT, Acceptor, ClassDeclaration, Creation, Name, Variable

SUPPORT = "lowering_support"

_FOR_RESERVED = {"this": "self", "acceptor": "visited"}


class _SpellingScope:
    """Hands out distinct spellings, avoiding the reserved words and those in `outer`."""

    def __init__(self, *outer: Container[str]) -> None:
        self.taken: set[str] = set()
        self._outer = (RESERVED, self.taken, *outer)
        self._repeats: Counter[str] = Counter()

    def is_free(self, text: str) -> bool:
        return not any(text in names for names in self._outer)

    def claim(self, name: str, *avoid: Container[str]) -> str:
        text = base = _FOR_RESERVED.get(spelling(name), spelling(name))
        while not self.is_free(text) or any(text in names for names in avoid):
            self._repeats[base] += 1
            text = f"{base}{'_' * base[-1].isdigit()}{self._repeats[base] + 1}"
        self.taken.add(text)
        return text

    def claim_all(self, names: Sequence[str]) -> dict[str, str]:
        """Claims unchanged spellings first, so that a numbered `x2` displaces no real `x2`."""
        kept = {name: self.claim(name) for name in names if self.is_free(spelling(name))}
        return {name: kept.get(name) or self.claim(name) for name in names}


class Namer:
    def __init__(self, program: Program, used: set[str], *, keep_aliases: bool) -> None:
        """`used` holds every name that the program mentions."""
        self._program = program
        self._keep_aliases = keep_aliases
        self._imports: list[Item] = []
        classes = [cls for cls in program.classes.values() if cls.name in used and cls.parent]
        self._declared = [cls for cls in classes if cls.kind not in (Kind.BUILT_IN, Kind.SUPPORT)]
        self._user_fields = {field for cls in classes for field in cls.own_fields}
        self._globals: dict[str, Expr] = {}
        self._global_names = _SpellingScope()
        self._name_globals(sorted(used & program.primitives.keys()))
        self.classes = {ROOT: ROOT}
        self._name_classes(classes)
        self._fields = self._name_fields()
        self._scope: dict[str, Expr] = {}
        self._locals = _SpellingScope()
        self._mentioned: set[str] = set()

    def syntax(self) -> syntax.Program:
        program = self._program
        items = list(self._imports)
        for cls in sorted(self._declared, key=lambda cls: cls.place):
            methods = []
            for method in cls.methods.values():
                self._enter(method.body, cls)
                methods.append(self._method(method))
            assert cls.parent
            name = Name(self.classes[cls.name], span=cls.span)
            own = tuple(map(Name, self._fields[cls]))
            parent = Name(self.classes[cls.parent.name])
            items.append(ClassDeclaration(name, parent, own, tuple(methods), span=cls.span))
        for constant, value in program.constants.items():
            variable = self._globals[constant]
            assert isinstance(variable, Variable)
            items.append(Binding(Name(variable.name), self._outside_methods(value)))
        main = program.main and self._outside_methods(program.main)
        return syntax.Program(tuple(items), main, span=program.span)

    # Top-level names

    def _name_globals(self, primitives: Sequence[str]) -> None:
        program, names = self._program, self._global_names
        # Names that some method uses, and that a field of the method's class would hide.
        hidden = {
            name
            for cls in self._declared
            if cls.layout
            for name in mentioned(*[method.body for method in cls.methods.values()])
            if spelling(name) in cls.layout
        }
        own = {spelling(name) for name in program.constants if name in program.wanted}
        clash = any(name in hidden or spelling(name) in own for name in primitives)
        alias = names.claim("primitives", self._user_fields, own) if clash else None
        if primitives:
            self._imports.append(Import(Name("primitives"), Name(alias) if alias else None))
        for name in primitives:
            self._globals[name] = (
                Select(Variable(alias), Name(spelling(name)))
                if alias
                else Variable(names.claim(name))
            )
        constants = sorted(program.constants, key=lambda name: name not in program.wanted)
        spelt = names.claim_all([name for name in constants if name not in hidden])
        for name in constants:
            self._globals[name] = Variable(spelt.get(name) or names.claim(name, self._user_fields))

    def _name_classes(self, classes: Sequence[Class]) -> None:
        program, names = self._program, _SpellingScope()
        declared = [cls for cls in classes if cls.kind is Kind.DECLARED]
        declared.sort(key=lambda c: (c.span.source is not program.span.source, c.span is NOWHERE))
        built_in = [cls for cls in classes if cls.kind is Kind.BUILT_IN]
        self.classes |= names.claim_all([cls.name for cls in (*built_in, *declared)])
        if support := [cls.name for cls in classes if cls.kind is Kind.SUPPORT]:
            clash = not all(names.is_free(spelling(name)) for name in support)
            alias = self._global_names.claim("support", self._user_fields) if clash else None
            self._imports.append(Import(Name(SUPPORT), Name(alias) if alias else None))
            for name in support:
                self.classes[name] = f"{alias}.{spelling(name)}" if alias else names.claim(name)
        for cls in classes:
            if cls.name not in self.classes:
                original = cls.stands_for
                is_heir = original not in program.classes and names.is_free(spelling(original))
                self.classes[cls.name] = names.claim(original if original and is_heir else cls.name)

    def _name_fields(self) -> dict[Class, list[str]]:
        """The spellings of each class's own fields.

        An invented field must differ from every declared field in its class's *family*: all the
        classes that descend from the same child of the root, the family's founder.
        """
        root = self._program.classes[ROOT]
        founders: dict[Class | None, Class] = {}
        families: dict[Class, set[str]] = defaultdict(set)
        for cls in self._program.classes.values():
            founders[cls] = cls if cls.parent in (root, None) else founders[cls.parent]
            families[founders[cls]].update(cls.own_fields)
        fields = {}
        for cls in self._program.classes.values():
            names = _SpellingScope(families[founders[cls]], self._global_names.taken)
            fields[cls] = [names.claim(each) if "#" in each else each for each in cls.own_fields]
        return fields

    # Expressions

    def _enter(self, body: Expr, cls: Class) -> None:
        """Sets up the scope for a body. Its locals may hide any name that it does not use."""
        self._mentioned = set(mentioned(body))
        self._scope = {
            name: Variable(self._fields[field.owner][field.position])
            for name in self._mentioned
            if (field := cls.layout.find(name))
        }
        self._scope |= {
            name: self._globals[name] for name in self._mentioned if name in self._globals
        }
        self._locals = _SpellingScope(set(mentioned(*self._scope.values())))

    def _outside_methods(self, body: Expr) -> Expr:
        self._enter(body, self._program.classes[ROOT])
        return self._expression(body)

    def _method(self, method: Method) -> Method:
        acceptor = acceptor_of(method)
        is_captured = isinstance(method.body, AnonymousVisitor) and acceptor in self._mentioned
        has_alias = is_captured or (self._keep_aliases and spelling(acceptor) != "acceptor")
        self._scope |= {acceptor: Acceptor(), this_of(method): This()}
        names = self._bind([*[Name(acceptor)] * has_alias, *method.extras])
        body = self._expression(method.body)
        self._unbind(names)
        accepts = Name(self.classes[method.accepts.text])
        return Method(accepts, body, names.pop(0) if has_alias else None, tuple(names))

    def _expression(self, expr: Expr) -> Expr:
        match expr:
            case Variable(name):
                return self._scope[name]
            case Creation(name, arguments):
                spelt = tuple([self._expression(argument) for argument in arguments])
                return Creation(Name(self.classes[name.text]), spelt, span=expr.span)
            case Let(bindings, body):
                named = []
                for binding in bindings:
                    value = self._expression(binding.value)
                    named.append(Binding(self._bind([binding.name])[0], value))
                body = self._expression(body)
                self._unbind([binding.name for binding in named])
                return Let(tuple(named), body)
            case Function(parameter, extras, body):
                names = self._bind([parameter, *extras])
                body = self._expression(body)
                self._unbind(names)
                return Function(names[0], tuple(names[1:]), body)
            case AnonymousVisitor(methods):
                return AnonymousVisitor(tuple([self._method(method) for method in methods]))
            case _:
                return with_parts(expr, [self._expression(part) for part in parts(expr)])

    def _bind(self, names: Iterable[Name]) -> list[Name]:
        spelt = []
        for name in [name.text for name in names]:
            is_ignored = spelling(name) == "_" and name not in self._mentioned
            text = "_" if is_ignored and self._locals.is_free("_") else self._locals.claim(name)
            self._scope[name] = Variable(text)
            spelt.append(Name(text))
        return spelt

    def _unbind(self, names: Iterable[Name]) -> None:
        self._locals.taken.difference_update(name.text for name in names)
