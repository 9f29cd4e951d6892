"""`missing-case`: a visitor handles some classes of a family, and another of them can reach it."""

from __future__ import annotations

from collections.abc import Iterator

from peripaton.analysis.alarms import Alarm, a_value_of, name_of, warning
from peripaton.analysis.doubts import is_tested
from peripaton.analysis.flow.catalogue import Repertoire
from peripaton.analysis.flow.contexts import FlowSite
from peripaton.analysis.flow.graph import UNKNOWN, Atom
from peripaton.analysis.flow.solving import Flow
from peripaton.frontend.modules import AnonymousClass, Class
from peripaton.frontend.syntax import ExtraInvocation
from visicalc.diagnostics import Related
from visicalc.diagnostics.wording import listed, quoted
from visicalc.source import Span
from visicalc.syntax import Invocation

_MOST_CALLERS_BACK = 20


class MissingCases:
    def __init__(self, flow: Flow) -> None:
        self._flow, self._catalogue = flow, flow.catalogue
        self._scopes: dict[tuple[int, Class], Class | None] = {}

    def __iter__(self) -> Iterator[Alarm]:
        found: dict[tuple[Class, Span], dict[Class, FlowSite]] = {}
        for site in self._flow.invocations:
            for visitor in site.operands[0].atoms:
                for cls in self._missed(visitor, site):
                    assert visitor.cls
                    if place := self._place(visitor.cls, site):
                        found.setdefault((visitor.cls, place), {}).setdefault(cls, site)
        for (cls, place), sites in found.items():
            yield _alarm(cls, place, sites)

    def _missed(self, visitor: Atom, site: FlowSite) -> list[Class]:
        if visitor.cls is None:
            return []
        repertoire = self._catalogue.repertoire(visitor.cls)
        if not (repertoire.bodies and repertoire.can_fall_through):
            return []
        # Where only its class is known, the visitor may be of a subclass that has the method.
        if visitor.made_from and not isinstance(visitor.cls, AnonymousClass):
            return []
        acceptors = site.operands[1].atoms
        fallen = [atom for atom in acceptors if atom.cls and repertoire[atom.cls] is None]
        is_certain = len(fallen) == len(acceptors)
        missed = [
            atom.cls
            for atom in sorted(fallen)
            if atom.cls
            and self._is_evidence(atom)
            and self._belongs(atom.cls, repertoire, is_certain)
            and not self._is_left_alone(atom, visitor, site)
        ]
        assert isinstance(site.expr, Invocation | ExtraInvocation)
        return [] if missed and is_tested(site, [site.expr.acceptor]) else missed

    def _is_evidence(self, atom: Atom) -> bool:
        """Unseen code may make a value of any class, but is unlikely to of one with subclasses."""
        if atom.made_from is None:
            return True
        return atom.made_from is not UNKNOWN and atom.cls not in self._catalogue.children

    def _belongs(self, cls: Class, repertoire: Repertoire, is_certain: bool) -> bool:
        """Whether the visitor has methods for the class's relatives.

        A visitor for one branch of a family is often guarded in ways that the flow cannot follow.
        So a class of another branch counts only if the invocation can do nothing but fall through.
        """
        family = self._catalogue.family(cls)
        if (key := (id(repertoire), family)) not in self._scopes:
            handled = [each for each in repertoire.bodies if self._catalogue.family(each) is family]
            self._scopes[key] = _common_ancestor(handled) if handled else None
        scope = self._scopes[key]
        return scope is not None and (is_certain or scope in cls.lineage())

    def _is_left_alone(self, atom: Atom, visitor: Atom, site: FlowSite) -> bool:
        """Whether the visitor rewrites a tree, and the root's method rightly keeps this leaf."""
        assert atom.cls
        assert visitor.cls
        family = self._catalogue.family(atom.cls)

        def are_relatives(atoms: frozenset[Atom]) -> list[bool]:
            return [self._catalogue.family(each.cls) is family for each in atoms if each.cls]

        if any(any(are_relatives(slot.atoms)) for slot in atom.fields.values()):
            return False
        results = [
            is_relative
            for body in self._catalogue.repertoire(visitor.cls).bodies.values()
            for activation in self._flow.activations.get(body, ())[:_MOST_CALLERS_BACK]
            if activation.result
            for is_relative in are_relatives(activation.result.atoms)
        ]
        return bool(results) and all(results)

    def _place(self, visitor: Class, site: FlowSite) -> Span | None:
        """The visitor's declaration, or for an imported one the invocation that leads to it."""
        if self._catalogue.module_of(visitor) in self._catalogue.checked:
            if isinstance(visitor, AnonymousClass):
                return visitor.span._replace(end=visitor.span.start + len("visitor"))
            return visitor.span
        for _ in range(_MOST_CALLERS_BACK):
            activation = site.bindings.activation
            if activation.module in self._catalogue.checked:
                return site.expr.span
            if not activation.callers or activation.clone.is_shared:
                break
            site = activation.callers[0]
        return None


def _common_ancestor(classes: list[Class]) -> Class:
    """The nearest class above all of them."""
    first = classes[0].parent if classes[0].parent and classes[0].parent.parent else classes[0]
    lineage = {cls: height for height, cls in enumerate(first.lineage())}
    meetings = [next(each for each in cls.lineage() if each in lineage) for cls in classes]
    return max(meetings, key=lineage.__getitem__)


def _alarm(visitor: Class, place: Span, sites: dict[Class, FlowSite]) -> Alarm:
    missing = tuple(sorted(sites, key=lambda cls: cls.name))
    site = sites[missing[0]]
    name = name_of(visitor)
    subject = "this visitor" if name == "<visitor>" else quoted(name)
    message = f"{subject} has no method for {listed([quoted(c.name) for c in missing], 'or')}"
    note = Related(f"{a_value_of(missing[:1])} can reach it here", site.expr.span)
    extras = len(site.operands) - 2
    parameters = f" <{', '.join('_' * extras)}>" if extras else ""
    hint = f"to keep such a value as it is, say so: `({missing[0].name}{parameters} -> acceptor)`"
    diagnostic = warning("missing-case", message, place, hint, [note] * (note.span != place))
    return Alarm(diagnostic, visitor=visitor, missing=missing, extras=extras)
