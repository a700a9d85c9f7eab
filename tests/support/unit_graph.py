"""Cargo's unit graph and ensign's plan in one form, and the differences between two of them."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from support.toolchain import host


class Label(NamedTuple):
    id: str
    side: str
    platform: str
    features: tuple

    def __str__(self):
        name = self.id.rpartition("/")[2]
        return f"{name} ({self.side}, {self.platform}) [{','.join(self.features)}]"


@dataclass(eq=False)
class Node:
    label: Label
    deps: set = field(default_factory=set)

    def depend_on(self, other):
        # A package's tests and binaries depend on its library; that is no edge of a plan.
        if other.label.id != self.label.id:
            self.deps.add(other)


@dataclass
class Graph:
    nodes: list = field(default_factory=list)
    roots: list = field(default_factory=list)

    def __add__(self, other):
        return Graph(self.nodes + other.nodes, self.roots + other.roots)


def from_plan(plan):
    nodes = {u: Node(Label(u.id, u.side, u.platform, tuple(u.features))) for u in plan.units}
    for unit, node in nodes.items():
        for dep in unit.deps:
            node.depend_on(nodes[dep])
    return Graph(list(nodes.values()), [nodes[unit] for unit in plan.roots])


def _libraries_beneath(units, unit):
    """Yields (index, through the build script) for what `unit` needs, build scripts apart."""
    pending = [(unit, False)]
    while pending:
        parent, in_script = pending.pop()
        for edge in parent["dependencies"]:
            child = units[edge["index"]]
            if "custom-build" not in child["target"]["kind"]:
                yield edge["index"], in_script
            elif child["pkg_id"] == unit["pkg_id"]:
                pending.append((child, True))


def from_cargo(document):
    """Folds the targets of `cargo --unit-graph` into packages.

    Cargo does not say on which side a unit is, and shares one between both where it can, so
    the side is found by walking down from the roots.
    """
    units, nodes, seen, pending = document["units"], {}, set(), []

    def reach(index, on_host):
        unit = units[index]
        on_host = on_host or "proc-macro" in unit["target"]["crate_types"]
        side = "host" if on_host else "target"
        label = Label(unit["pkg_id"], side, unit["platform"] or host(), tuple(unit["features"]))
        node = nodes.setdefault(label, Node(label))
        if (index, on_host) not in seen:
            seen.add((index, on_host))
            pending.append((unit, node, on_host))
        return node

    roots = [reach(index, on_host=False) for index in document["roots"]]
    while pending:
        unit, node, on_host = pending.pop()
        for index, in_script in _libraries_beneath(units, unit):
            node.depend_on(reach(index, on_host or in_script))
    return Graph(list(nodes.values()), roots)


def _classes(nodes):
    """Numbers the nodes so that two are equal if their labels, and all beneath them, are.

    Dev-dependencies make cycles, so this refines a partition until it is stable.
    """
    classes, count = {node: node.label for node in nodes}, 0
    while True:
        numbers = {}
        signatures = {n: (classes[n], frozenset(classes[dep] for dep in n.deps)) for n in nodes}
        classes = {n: numbers.setdefault(s, len(numbers)) for n, s in signatures.items()}
        if len(numbers) == count:
            return classes
        count = len(numbers)


def _one_sided(what, expected, actual):
    return [
        *(f"{what} only from Cargo:  {item}" for item in sorted(map(str, expected - actual))),
        *(f"{what} only from ensign: {item}" for item in sorted(map(str, actual - expected))),
    ]


def _deep_differences(expected, actual):
    classes = _classes(expected.nodes + actual.nodes)

    def named(nodes):
        return [f"{node.label} #{classes[node]}" for node in nodes]

    repeated = [name for name, count in Counter(named(actual.nodes)).items() if count > 1]
    return [
        *_one_sided("variant", set(named(expected.nodes)), set(named(actual.nodes))),
        *_one_sided("root", set(named(expected.roots)), set(named(actual.roots))),
        *(f"ensign lists one unit twice: {name}" for name in repeated),
    ]


def differences(expected, actual):
    """Lines that say how two graphs differ, at the coarsest level at which they do."""

    def labels(graph):
        return {node.label for node in graph.nodes}

    def edges(graph):
        return {f"{node.label} -> {dep.label}" for node in graph.nodes for dep in node.deps}

    return (
        _one_sided("unit", labels(expected), labels(actual))
        or _one_sided("edge", edges(expected), edges(actual))
        or _deep_differences(expected, actual)
    )
