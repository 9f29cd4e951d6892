"""Many specifications, compiled together so that one pass over a tree serves them all."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from peripaton.adaptive import opacity
from peripaton.adaptive.graph import ClassGraph
from peripaton.adaptive.query import CompiledQuery, Mode, request_for, sort_of
from peripaton.adaptive.requirements import Requirements
from visicalc.diagnostics.wording import counted, listed, quoted

if TYPE_CHECKING:
    from peripaton.adaptive.matching import Match, Matcher


def compile_rules(
    rules: Mapping[str, str],
    graph: ClassGraph,
    *,
    mode: Mode | None = "auto",
    ordered: bool = False,
    cyclic: bool = False,
    opaque: opacity.Opaque = "warn",
) -> RuleSet:
    """Compiles specifications, by their names, into one traversal.

    The options are those of `compile_traversal`. An error or a warning has the name of its rule
    in `rule`.
    """
    if not isinstance(rules, Mapping):
        raise TypeError(f"the rules are a mapping of names to specifications, not {sort_of(rules)}")
    for name, text in rules.items():
        if not isinstance(name, str):
            raise TypeError(f"a rule's name is a string, not {sort_of(name)}")
        if not isinstance(text, str):
            raise TypeError(f"the rule {quoted(name)} must be a string, not {sort_of(text)}")
    texts = tuple((str.__str__(name), str.__str__(text)) for name, text in rules.items())
    request = request_for(texts, graph, mode, ordered, cyclic, "all", opaque)
    compiled = RuleSet(request, graph, opaque)
    compiled._warn()
    opacity.report(request, graph, opaque)
    return compiled


class RuleSet(CompiledQuery):
    """What `compile_rules` gives. It can be shared between threads, and it pickles."""

    # A rule set's one module has `matches` too.
    _FUNCTIONS = ("select",)

    def matches(self, root: object) -> Iterator[Match[Any]]:
        """Each match of each rule, lazily: in pre-order, and at one object in the rules' order."""
        return self._matcher.matches(root, self._decider(self._matcher.tables))

    def select(self, root: object) -> dict[str, list[Any]]:
        """The objects that each rule selects, in pre-order. Every rule is a key."""
        return self._matcher.select(root, self._decider(self._matcher.tables))

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the rules, in order."""
        return tuple(self._modules["select"]["RULES"])

    @property
    def requirements(self) -> dict[str, Requirements]:
        """Each rule's `Traversal.requirements`."""
        return dict(zip(self.names, self._requirements, strict=True))

    def __repr__(self) -> str:
        names = listed(self.names, most=4)
        return f"<{self.mode} set of {counted(len(self.names), 'rule')}{names and ': '}{names}>"

    @property
    def _matcher(self) -> Matcher:
        matcher: Matcher = self._modules["select"]["_matcher"]
        return matcher
