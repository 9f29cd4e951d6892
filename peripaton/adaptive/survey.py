"""Finds the classes of a graph: down to subclasses, up to bases, and along the fields."""

from __future__ import annotations

from collections import abc, deque
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, get_args, get_origin

from peripaton.adaptive.annotations import AnnotationReader, own_parameters
from peripaton.adaptive.attributes import OWN_ITEMS
from peripaton.adaptive.description import ANY, union
from peripaton.adaptive.errors import graph_error
from peripaton.adaptive.families import (
    family,
    is_builtin_node,
    is_foreign,
    is_protocol,
    is_typed_dict,
)
from peripaton.adaptive.generics import bases_of, parameters_of
from peripaton.adaptive.inference import Declared, Inference
from peripaton.adaptive.libraries import is_node_group, is_pydantic, is_record, pydantic_arguments
from peripaton.adaptive.postponed import AnnotationNames
from peripaton.adaptive.records import fields_of, is_annotated, overridden_fields
from peripaton.adaptive.resolution import OTHER_DATA, Findings, Subtypes, TypeParameter
from visicalc.diagnostics.wording import clip, quoted

CHILDREN = ("computed", ("list", union([Subtypes(object, OTHER_DATA)])))
"""The type of what a `children` function gives: any class of the graph, among any data."""


class ClassSurvey:
    """`only` limits which subclasses are taken. The other arguments are `ClassGraph.of`'s."""

    def __init__(
        self,
        namespace: Mapping[str, Any],
        overrides: Mapping[Any, Mapping[str, Any]],
        children: Mapping[Any, Callable[[Any], Any]],
        only: Callable[[type], bool] | None,
    ) -> None:
        self.names = AnnotationNames(namespace)
        self.inference = Inference()
        self.found = Findings()
        self.undefined: list[tuple[type, str, str]] = []
        """Each class and field that is opaque for want of a name, and that name."""
        self._overrides, self._children, self._only = overrides, children, only
        self._admitted: dict[type, bool] = {}
        self._unread: deque[type] = deque()
        self._is_strict: dict[type, bool] = {}
        """For each class whose fields are read: whether an undefined name in one is an error.

        It is none in a class that only a plain class names, which is often another library's.
        """
        self._reads_strictly = True

    def admit_passed(self, root: Any) -> None:
        """Takes in a class that the user passed, or those of a type such as `Circle | Square`."""
        cls = get_origin(root) or root
        is_class = isinstance(cls, type) and not is_typed_dict(cls)
        if get_args(root) and not (is_class and not is_foreign(cls)):
            for part in get_args(root):
                if get_args(part) or (isinstance(part, type) and not is_foreign(part)):
                    self.admit_passed(part)
        elif not isinstance(cls, type):
            found = f"an object of the class {quoted(type(root).__name__)}"
            raise graph_error(f"`ClassGraph.of` takes classes, not {found}", "pass its class")
        elif is_typed_dict(cls) or (cls.__module__ == "builtins" and is_foreign(cls)):
            if not is_typed_dict(cls) or root is cls:
                raise graph_error(
                    f"cannot read the fields of {quoted(cls.__name__)}: its objects are plain "
                    "data or collections",
                    "pass the classes of the objects that you look for, and of those round them",
                )
        else:
            self._admit_family(cls)

    def read_passed(self, root: Any) -> None:
        """Notes what a passed class's parameters are given. If it has no arguments, anything."""
        if isinstance(root, type) and not pydantic_arguments(root):
            self.use(root, {})
        else:
            self._reader(object, partial(self._failed, object, "", True)).read(root)

    def admit(self, cls: type) -> bool:
        if cls not in self._admitted:
            # Whatever happens to extend `Exception` or `BaseModel` is not part of the graph.
            is_closed = is_foreign(cls) and not is_record(cls)
            self._admitted[cls] = False
            if not _is_enum(cls) and (
                self._is_described(cls) or (not is_closed and any(map(self._joins, family(cls))))
            ):
                self._admit_family(cls)
        return self._admitted[cls]

    def use(self, cls: type, arguments: Mapping[Any, Any]) -> None:
        self.found.uses.setdefault(cls, []).append(arguments)

    def read_fields(self) -> None:
        while self._unread:
            cls = self._unread.popleft()
            if self.child_function(cls):
                fields = overridden_fields(cls, self._overrides)
                fields.pop("children", None)
            else:
                fields = fields_of(cls, self._overrides, self.inference)
            self.found.fields[cls] = {
                name: self._field_type(cls, name, declarations)
                for name, declarations in fields.items()
            }
            if self.child_function(cls):
                self.found.fields[cls]["children"] = CHILDREN
            elif not is_builtin_node(cls):
                self._read_parameters(cls)

    def child_function(self, cls: type) -> Callable[[Any], Any] | None:
        return next((self._children[base] for base in cls.__mro__ if base in self._children), None)

    def overridden(self, cls: type) -> list[str]:
        """The fields of a class that the user declared."""
        children = ["children"] if self.child_function(cls) else []
        return [*overridden_fields(cls, self._overrides), *children]

    def _is_described(self, cls: type) -> bool:
        return any(base in self._overrides or base in self._children for base in cls.__mro__)

    def _joins(self, cls: type) -> bool:
        return is_record(cls) or self._is_described(cls) or is_annotated(cls, self.inference)

    def _admit_family(self, top: type) -> None:
        for member in filter(self._only, family(top)):
            self._admitted[member] = True
            for cls in reversed(member.__mro__):
                is_member = cls is member
                if cls not in self.found.classes and (
                    is_member or not is_foreign(cls) or is_record(cls) or self._is_described(cls)
                ):
                    self.found.classes[cls] = None
                    self.names.met.setdefault(cls.__name__, []).append(cls)
                # A base that no library made only has objects if it is passed or named itself.
                if cls not in self._is_strict and (is_member or is_record(cls)):
                    self._queue(cls)

    def _queue(self, cls: type) -> None:
        if self._is_described(cls) or not (is_node_group(cls) or is_protocol(cls)):
            self._is_strict[cls] = self._reads_strictly
            self._unread.append(cls)

    def _reader(self, cls: type, on_failure: Callable[..., None]) -> AnnotationReader:
        arguments = own_parameters(cls)
        return AnnotationReader(self, cls, cls, cls.__module__, on_failure, arguments, {}, {})

    def _field_type(self, cls: type, name: str, declarations: list[Declared]) -> Any:
        types = []
        for declared in declarations:
            self._reads_strictly = declared.is_strict and self._is_strict[cls]
            is_strict = self._reads_strictly or name in self.overridden(cls)
            own = self._reader(cls, partial(self._failed, cls, name, is_strict))
            if declared.is_substituted:
                readers = [own._replace(owner=declared.owner, module=declared.owner.__module__)]
            else:
                readers = own.inherited(declared.owner)
            try:
                types += [reader.read(declared.annotation) for reader in readers]
            except RecursionError:
                types.append(ANY)  # A chain of a hundred aliases or so.
            if is_pydantic(cls) and get_origin(declared.annotation) is abc.Iterable:
                types.append(ANY)  # Validation puts an iterator there.
        found = union(types)
        return ("computed", found) if declarations[0].is_computed else found

    def _read_parameters(self, cls: type) -> None:
        """Notes the bounds of a class's parameters, and what it gives to its bases'."""
        self._reads_strictly = False
        reader = self._reader(cls, partial(self._failed, cls, OWN_ITEMS, False))
        for parameter in parameters_of(cls):
            self.found.limits[TypeParameter(cls, parameter)] = reader.limit(parameter)
        for base, _ in bases_of(cls):
            for above in reader.inherited(base) if is_record(base) else ():
                for parameter, read in above.arguments.items():
                    variable = TypeParameter(base, parameter)
                    self.found.from_subclasses.setdefault(variable, []).append(read())

    def _failed(
        self,
        cls: type,
        field: str,
        is_strict: bool,
        text: str,
        module: str,
        error: Exception,
        is_essential: bool,
    ) -> None:
        name = error.name if isinstance(error, NameError) else None
        if not (is_strict and is_essential):
            self.undefined += [(cls, field, name)] if name else []
            return
        place = f"`{cls.__qualname__}.{field}`"
        message = (
            f"cannot resolve the annotation {quoted(text)} of {place}: {clip(str(error), 200)}"
        )
        if name is None:
            hint = "mend the annotation, or write `Any` to leave it opaque"
            raise graph_error(message, hint) from None
        keyword = f"`namespace={{{name!r}: {name}}}`"
        hint = f"import it in `{module}` outside `TYPE_CHECKING`, or pass {keyword}"
        raise graph_error(message, f"{hint} to `ClassGraph.of`") from None


def _is_enum(cls: type) -> bool:
    return "_member_map_" in vars(cls)
