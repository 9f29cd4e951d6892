"""The modules under analysis, with their classes and methods indexed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from peripaton.analysis.flow.graph import Atoms
from peripaton.frontend.imports import with_dependencies
from peripaton.frontend.modules import BUILT_IN, VISITOR, CheckedModule, Class, Constant
from peripaton.frontend.syntax import Expr, Literal, Method
from peripaton.stdlib_files import library_name
from visicalc.source import Source, Span

_SHORTEST_MISSPELLING = 5


class Body:
    """A method, with where it stands."""

    __slots__ = ("accepted", "count", "literal", "method", "module", "owner")

    def __init__(self, owner: Class, accepted: Class, module: CheckedModule) -> None:
        self.owner, self.accepted, self.module = owner, accepted, module
        self.method: Method = owner.methods[accepted]
        self.count = len(self.method.extras)
        self.literal = self.method.body if isinstance(self.method.body, Literal) else None
        """Its whole body, if that is a literal. Such a method needs no context."""


class Repertoire(dict[Class, Body | None]):
    """The method that a class of visitor has for each class of acceptor. None is the root's."""

    def __init__(self, bodies: dict[Class, Body]) -> None:
        super().__init__(bodies)
        self.bodies = bodies
        """Those that the class declares or inherits, by the class that each accepts."""
        self.only = bodies.get(VISITOR) if len(bodies) == 1 else None
        """The method for every acceptor, if there is no other, as in an `fn`."""
        self.can_fall_through = VISITOR not in bodies

    def __missing__(self, acceptor: Class) -> Body | None:
        """Rule 13: the method for the acceptor's nearest ancestor that has one."""
        passed, ancestor = [acceptor], acceptor.parent
        while ancestor and ancestor not in self:
            passed.append(ancestor)
            ancestor = ancestor.parent
        body = self[ancestor] if ancestor else None
        self.update(dict.fromkeys(passed, body))
        return body

    def chosen_for(self, acceptors: Atoms) -> list[Body]:
        """The methods that dispatch can choose. With no acceptors to go by, all of them."""
        classes = [atom.cls for atom in sorted(acceptors) if atom.cls]
        if not classes or len(classes) < len(acceptors):
            return list(self.bodies.values())
        return [body for body in dict.fromkeys(self[cls] for cls in classes) if body]


class Past(NamedTuple):
    """What has run at the REPL before an entry."""

    modules: Iterable[CheckedModule]
    origins: Mapping[Source, CheckedModule]
    """For the source of each `it`, the module whose main expression gave its value."""


class Catalogue:
    def __init__(self, checked: Sequence[CheckedModule], past: Past | None) -> None:
        self.checked = dict.fromkeys(checked)
        """The modules that may get warnings. Code that we do not see may use their public names."""
        self.modules = dict.fromkeys(past.modules if past else ())
        self._origins = past.origins if past else {}
        for module in checked:
            self.modules.update(dict.fromkeys(with_dependencies(module, self.modules.__contains__)))
        self.followed = set(self.modules)
        """The modules whose methods are analysed. What goes into any other is lost track of."""
        above = set(self.checked)
        for module in [each for each in self.modules if each.source.path]:
            if not above.isdisjoint(module.imports):
                above.add(module)
            elif module not in above and _is_inside_a_tool(module):
                self.followed.remove(module)
        self._by_source = {module.source: module for module in self.modules}
        self.classes = [*BUILT_IN, *[cls for each in self.modules for cls in each.classes]]
        self.children: dict[Class | None, list[Class]] = {}
        for cls in self.classes:
            self.children.setdefault(cls.parent, []).append(cls)
        self.spend: Callable[[int], None] = lambda _: None
        """Charges the analysis for a table, which may be large in a deep hierarchy."""
        self._definitions: dict[Constant, tuple[Expr, CheckedModule]] = {}
        self._own_bodies: dict[Class, dict[Class, Body]] = {}
        self._repertoires = {VISITOR: Repertoire({})}
        self._families: dict[Class, Class] = {}

    def module_of(self, declared: Class | Constant) -> CheckedModule | None:
        return self._by_source.get(declared.span.source)

    def module_at(self, span: Span) -> CheckedModule | None:
        return self._by_source.get(span.source)

    def constants_in(self, source: Source) -> Sequence[Constant]:
        return self._by_source[source].constants if source in self._by_source else ()

    def definition(self, constant: Constant) -> tuple[Expr, CheckedModule] | None:
        """A primitive has none."""
        origin = self._origins.get(constant.span.source)
        if origin in self.modules and origin and origin.syntax.main:
            return origin.syntax.main, origin
        if constant not in self._definitions and (module := self.module_of(constant)):
            for each, binding in zip(module.constants, module.syntax.definitions, strict=False):
                self._definitions[each] = binding.value, module
        return self._definitions.get(constant)

    def own_bodies(self, cls: Class) -> dict[Class, Body]:
        if cls not in self._own_bodies:
            module = self.module_of(cls) if cls.parent else None
            own = {accepted: Body(cls, accepted, module) for accepted in cls.methods if module}
            self._own_bodies[cls] = own
        return self._own_bodies[cls]

    def repertoire(self, cls: Class) -> Repertoire:
        if cls not in self._repertoires:
            inherited = self.repertoire(cls.parent or VISITOR)
            own = self.own_bodies(cls)
            self.spend(len(inherited.bodies) // 4 if own else 0)
            self._repertoires[cls] = Repertoire(inherited.bodies | own) if own else inherited
        return self._repertoires[cls]

    def subtree(self, cls: Class) -> Iterator[Class]:
        """A class and all its descendants."""
        pending = [cls]
        while pending:
            yield (each := pending.pop())
            pending += self.children.get(each, ())

    def family(self, cls: Class) -> Class:
        """The ancestor of a class, or the class itself, that stands directly under the root."""
        if cls not in self._families:
            parent = cls.parent
            self._families[cls] = self.family(parent) if parent and parent.parent else cls
        return self._families[cls]

    @cached_property
    def families_with_field(self) -> dict[str, set[Class]]:
        families: dict[str, set[Class]] = {}
        for cls in self.classes:
            for field in cls.own_fields:
                families.setdefault(field, set()).add(self.family(cls))
        return families

    def field_misspelt_as(self, name: str) -> str | None:
        """A field that one slip of the fingers turns into this name.

        Short names, plurals and numbered names are often one letter apart by design.
        """
        if len(name) < _SHORTEST_MISSPELLING:
            return None
        for variant in (name, *_without_one_letter(name)):
            for field in self._fields_by_variant.get(variant, ()):
                is_derived = field.rstrip("s'0123456789") == name.rstrip("s'0123456789")
                is_a_slip = len(field) != len(name) or sorted(field) == sorted(name)
                if is_a_slip and not is_derived:
                    return field
        return None

    @cached_property
    def _fields_by_variant(self) -> dict[str, list[str]]:
        fields: dict[str, list[str]] = {}
        for field in self.families_with_field:
            for variant in (field, *_without_one_letter(field)):
                fields.setdefault(variant, []).append(field)
        return fields


def _without_one_letter(name: str) -> list[str]:
    return [name[:index] + name[index + 1 :] for index in range(min(len(name), 40))]


def _is_inside_a_tool(module: CheckedModule) -> bool:
    """The library's folders hold whole compilers, which would cost more than most programs do."""
    return (library_name(module.source.path or "") or "").count("/") > 1


def is_private(name: str) -> bool:
    return name.startswith("_")
