"""Turns lists, NumPy arrays and NetworkX graphs into the rows of a game, without importing either library."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any

from ._errors import GameError

# An id, a priority, whether Odd owns the node, the successors and a label.
Row = tuple[int, int, bool, list[int], str]

_ID_END = 2**64
_PRIORITY_END = 2**63


def listed(name: str, values: Any) -> list[Any]:
    if hasattr(values, "tolist"):
        values = values.tolist()
    # These would be read as their keys, in any order, or as their characters.
    if isinstance(values, (Mapping, Set, str)) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list or an array, not {type(values).__name__}")
    return list(values)


def node_id(value: Any) -> int:
    number = operator.index(value)
    if not 0 <= number < _ID_END:
        raise GameError(f"an id is from 0 to 2**64 - 1, not {number}")
    return number


def ids_of(ids: Any, count: int) -> list[int]:
    if ids is None:
        return list(range(count))
    numbers = [node_id(value) for value in listed("ids", ids)]
    if len(set(numbers)) < len(numbers):
        raise GameError("two nodes have the same id")
    return numbers


def rows(priorities: Any, owners: Any, successors: Any, ids: Any, labels: Any) -> Iterator[Row]:
    priorities = listed("priorities", priorities)
    count = len(priorities)
    columns = {
        "ids": ids_of(ids, count),
        "owners": listed("owners", owners),
        "successors": listed("successors", successors),
        "labels": [None] * count if labels is None else listed("labels", labels),
    }
    for name, column in columns.items():
        if len(column) != count:
            raise GameError(f"there are {count} priorities, but {len(column)} {name}")
    for priority, node, owner, targets, label in zip(priorities, *columns.values()):
        try:
            yield _row(node, priority, owner, targets, label)
        except (TypeError, GameError) as error:
            raise type(error)(f"node {node}: {error}") from None


def _row(node: int, priority: Any, owner: Any, targets: Any, label: Any) -> Row:
    priority = operator.index(priority)
    if not -_PRIORITY_END <= priority < _PRIORITY_END:
        raise GameError("its priority does not fit in 64 bits")
    if owner not in (0, 1):
        raise GameError(f"its owner is {owner!r}, not 0 for Even or 1 for Odd")
    if label is not None and not isinstance(label, str):
        raise TypeError(f"a label is a str or None, not {type(label).__name__}")
    successors = list(map(operator.index, list(targets)))
    if successors:
        node_id(min(successors))
        node_id(max(successors))
    return node, priority, bool(owner), successors, label or ""


def successors_from_edges(ids: list[int], edges: Any) -> list[list[int]]:
    successors: dict[int, list[int]] = {node: [] for node in ids}
    for edge in edges.tolist() if hasattr(edges, "tolist") else edges:
        try:
            source, target = edge
        except (TypeError, ValueError):
            raise GameError(f"an edge is a pair of ids, not {edge!r:.80}") from None
        if operator.index(source) not in successors:
            raise GameError(f"an edge starts at node {source}, which is not defined")
        successors[source].append(target)
    return list(successors.values())


def columns_of_graph(graph: Any, priority: str, owner: str) -> dict[str, Any]:
    """The arguments of `Game`."""
    if not hasattr(graph, "is_directed") or not graph.is_directed():
        raise TypeError(f"expected a directed graph of NetworkX, not {type(graph).__name__}")
    keys = list(graph)
    keeps_keys = all(hasattr(key, "__index__") and 0 <= key < _ID_END for key in keys)
    ids = {key: operator.index(key) if keeps_keys else position for position, key in enumerate(keys)}
    labels = []
    for key, attributes in graph.nodes(data=True):
        for name in (priority, owner):
            if name not in attributes:
                raise GameError(f"node {key!r} has no attribute {name!r}")
        label = attributes.get("label", None if keeps_keys else key)
        labels.append(None if label is None else str(label))
    start = graph.graph.get("start")
    if start is not None and start not in ids:
        raise GameError(f"start node {start!r} is not in the graph")
    return {
        "priorities": [graph.nodes[key][priority] for key in keys],
        "owners": [graph.nodes[key][owner] for key in keys],
        "successors": [[ids[target] for target in graph.successors(key)] for key in keys],
        "ids": list(ids.values()),
        "labels": labels,
        "start": ids.get(start),
    }
