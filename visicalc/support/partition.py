"""Finds which nodes of a graph are alike, by Hopcroft's partition refinement.

Nodes are alike if they have equal labels and their links, taken in order, lead to nodes that are
alike. With one label throughout, `a -> a`, `b -> c` and `c -> b` are all alike.

We start with one block for each label. Each block then serves as a splitter: another block is
split if only some of its nodes have their n-th link into the splitter. Of the two halves only the
smaller needs to serve as a splitter again, so the time is O(links * log nodes).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

N = TypeVar("N", bound=Hashable)


def coarsest_partition(
    labels: Mapping[N, Hashable], links: Mapping[N, Sequence[N]]
) -> list[list[N]]:
    """The sets of nodes that are alike, each in the order of `labels`."""
    numbers: dict[Hashable, int] = {}
    block_of = {node: numbers.setdefault(label, len(numbers)) for node, label in labels.items()}
    blocks = [set(nodes) for nodes in _grouped(labels, block_of).values()]
    incoming: dict[N, list[tuple[int, N]]] = defaultdict(list)
    for node, targets in links.items():
        for position, target in enumerate(targets):
            incoming[target].append((position, node))

    splitters = list(range(len(blocks)))
    while splitters:
        sources: dict[int, list[N]] = defaultdict(list)
        for target in blocks[splitters.pop()]:
            for position, node in incoming[target]:
                sources[position].append(node)
        for nodes in sources.values():
            for number, linked in _grouped(nodes, block_of).items():
                if len(linked) == len(blocks[number]):
                    continue
                smaller = set(linked)
                blocks[number] -= smaller
                if len(smaller) > len(blocks[number]):
                    smaller, blocks[number] = blocks[number], smaller
                block_of.update(dict.fromkeys(smaller, len(blocks)))
                splitters.append(len(blocks))
                blocks.append(smaller)
    return list(_grouped(labels, block_of).values())


def _grouped(nodes: Iterable[N], block_of: Mapping[N, int]) -> dict[int, list[N]]:
    groups: dict[int, list[N]] = defaultdict(list)
    for node in nodes:
        groups[block_of[node]].append(node)
    return groups
