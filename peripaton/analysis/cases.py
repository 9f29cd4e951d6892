"""`missing-case`: a visitor handles some classes of a family, and another of them can reach it.

The other warnings say what must happen, so extra classes in a set can only hide one. This one
says what may happen, so extra classes could cause it. A visitor often leaves out classes that a
rule of the program keeps away, such as "no sugar is left after the first pass". We therefore warn
only if the invocation can do nothing but fall through, or the program spells out the value, or the
visitor handles most of the family and this is the only class that falls through.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from peripaton.analysis.alarms import Alarm, a_value_of, visitors_called, warning
from peripaton.analysis.doubts import is_tested, sifted_values
from peripaton.analysis.flow.contexts import FlowSite
from peripaton.analysis.flow.graph import UNKNOWN, Atom
from peripaton.analysis.flow.solving import Flow
from peripaton.frontend.imports import with_dependencies
from peripaton.frontend.modules import AnonymousClass, Class
from peripaton.frontend.syntax import ExtraInvocation
from peripaton.stdlib_files import is_standard
from visicalc.diagnostics import Related
from visicalc.diagnostics.wording import listed, quoted
from visicalc.source import Span
from visicalc.syntax import Invocation

_MOST_CALLERS_BACK = 20
_MOST_COPIES_READ = 20


class MissingCases:
    def __init__(self, flow: Flow) -> None:
        self._flow, self._catalogue = flow, flow.catalogue
        self._handled = cache(self._find_handled)
        self._rewrites = cache(self._gives_relatives)
        self._sifted = cache(lambda: sifted_values(flow))
        self._visible = cache(lambda module: set(with_dependencies(module)))

    def __iter__(self) -> Iterator[Alarm]:
        reaching: dict[tuple[Class, Class], dict[Class, list[FlowSite]]] = {}
        sure: dict[tuple[Class, Class], list[FlowSite]] = {}
        for visitor, atom, site, is_sure in self._falls():
            assert atom.cls
            by_class = reaching.setdefault((visitor, self._catalogue.family(atom.cls)), {})
            by_class.setdefault(atom.cls, []).append(site)
            if is_sure:
                sure.setdefault((visitor, atom.cls), []).append(site)
        found: dict[tuple[Class, Span], dict[Class, FlowSite]] = {}
        for (visitor, family), by_class in reaching.items():
            gap = self._only_gap(visitor, family, by_class)
            for cls, sites in by_class.items():
                for site in sure.get((visitor, cls), sites[:1] if cls is gap else ()):
                    if place := self._place(visitor, site):
                        found.setdefault((visitor, place), {}).setdefault(cls, site)
        for (visitor, place), sites_by_class in found.items():
            yield _alarm(visitor, place, sites_by_class)

    def _falls(self) -> Iterator[tuple[Class, Atom, FlowSite, bool]]:
        """Each acceptor that gets the root's method from a visitor that handles its relatives."""
        for site, visitor, fallen in self._flow.falls:
            cls = visitor.cls
            assert cls
            # Where only its class is known, the visitor may be of a subclass that has the method.
            if visitor.made_from and not isinstance(cls, AnonymousClass):
                continue
            missed = [atom for atom in sorted(fallen) if self._is_missed(cls, atom, site)]
            assert isinstance(site.expr, Invocation | ExtraInvocation)
            if missed and not is_tested(site, [site.expr.acceptor]):
                repertoire, acceptors = self._catalogue.repertoire(cls), site.operands[1].atoms
                only_falls = not any(each.cls is None or repertoire[each.cls] for each in acceptors)
                is_ours = not is_standard(cls.span.source)
                for atom in missed if only_falls else sorted({*missed} - self._sifted()):
                    is_sure = only_falls or (atom.is_direct and is_ours)
                    if not self._is_left_alone(cls, atom, 1 if is_sure else 2):
                        yield cls, atom, site, is_sure

    def _is_missed(self, visitor: Class, atom: Atom, site: FlowSite) -> bool:
        if atom.cls is None:
            return False
        is_supposed = atom.made_from and not atom.is_widened
        if is_supposed and (atom.made_from is UNKNOWN or not self._is_promised(atom.cls, site)):
            return False
        return bool(self._handled(visitor, self._catalogue.family(atom.cls)))

    def _is_left_alone(self, visitor: Class, atom: Atom, height: int) -> bool:
        """A rewriter may leave a tree no taller than this to the root's method, which keeps it."""
        assert atom.cls
        family, level = self._catalogue.family(atom.cls), {atom}
        for _ in range(height):
            held = {each for node in level for slot in node.fields.values() for each in slot.atoms}
            level = {
                each for each in held if each.cls and self._catalogue.family(each.cls) is family
            }
        return not level and self._rewrites(visitor, family)

    def _is_promised(self, cls: Class, site: FlowSite) -> bool:
        """Whether a method for one branch of a family hands on its acceptor, whichever it is."""
        activation = site.bindings.activation
        return (
            cls not in self._catalogue.children
            and activation.body is not None
            and activation.body.accepted is not self._catalogue.family(cls)
            and site.operands[1] is activation.parameters[0]
        )

    def _find_handled(self, visitor: Class, family: Class) -> list[Class]:
        accepted = self._catalogue.repertoire(visitor).bodies
        return [cls for cls in accepted if self._catalogue.family(cls) is family]

    def _gives_relatives(self, visitor: Class, family: Class) -> bool:
        """Whether most of its methods for a family give values of that family."""
        repertoire, votes = self._catalogue.repertoire(visitor), 0
        for accepted in self._handled(visitor, family):
            body = repertoire.bodies[accepted]
            kinship = {False} if body.literal else set()
            for activation in self._flow.activations.get(body, [])[:_MOST_COPIES_READ]:
                for atom in activation.result.atoms if activation.result else ():
                    if atom.cls and self._catalogue.family(atom.cls) is not family:
                        kinship.add(False)
                    elif atom.cls and repertoire[atom.cls]:  # Others may only have fallen through.
                        kinship.add(True)
            votes += (kinship == {True}) - (False in kinship)
        return votes > 0

    def _only_gap(
        self, visitor: Class, family: Class, reaching: dict[Class, list[FlowSite]]
    ) -> Class | None:
        """The one class that falls through, if the visitor handles most of the others.

        Only the classes of its own branch of the family count, and only those that its module sees.
        """
        catalogue, module = self._catalogue, self._catalogue.module_of(visitor)
        if module is None or (is_standard(module.source) and module not in catalogue.checked):
            return None
        repertoire, visible = catalogue.repertoire(visitor), self._visible(module)
        branch = [
            cls
            for cls in catalogue.subtree(_common_ancestor(self._handled(visitor, family)))
            if (cls in reaching or cls not in catalogue.children)
            and (catalogue.module_of(cls) or module) in visible
        ]
        gaps = [cls for cls in branch if repertoire[cls] is None]
        reached = [cls for cls in gaps if cls in reaching]
        # Where the flow has lost track, other gaps may be reached too, and by design.
        is_exact = not any(
            UNKNOWN in each.operands[1].atoms for c in reached for each in reaching[c]
        )
        is_mostly_handled = len(gaps) == 1 or (is_exact and 3 * len(gaps) <= len(branch))
        return reached[0] if len(reached) == 1 and is_mostly_handled else None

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
    """The nearest class of their family that is above all of them."""
    first = classes[0].parent if classes[0].parent and classes[0].parent.parent else classes[0]
    heights = {cls: height for height, cls in enumerate(first.lineage())}
    meetings = [next(each for each in cls.lineage() if each in heights) for cls in classes]
    return max(meetings, key=heights.__getitem__)


def _alarm(visitor: Class, place: Span, sites: dict[Class, FlowSite]) -> Alarm:
    missing = tuple(sorted(sites, key=lambda cls: cls.name))
    site = sites[missing[0]]
    names = listed([quoted(cls.name) for cls in missing], "or")
    message = f"{visitors_called([visitor])} has no method for {names}"
    note = Related(f"{a_value_of(missing[:1])} can reach it here", site.expr.span)
    extras = len(site.operands) - 2
    parameters = f" <{', '.join('_' * extras)}>" if extras else ""
    hint = f"add one; `({missing[0].name}{parameters} -> acceptor)` does what happens now"
    diagnostic = warning("missing-case", message, place, hint, [note] * (note.span != place))
    return Alarm(diagnostic, visitor=visitor, missing=missing, extras=extras)
