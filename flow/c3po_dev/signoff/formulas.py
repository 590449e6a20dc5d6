"""Faults in a formula of the parameters, and the sizes at which they change its value.

Such a fault can leave the circuit as it is at every small size, and still be wrong at another.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import pyslang

from c3po.designs.hardware import Hardware

from .hierarchy import modules_under, top_with
from .syntax import Node, Source, ancestors, inside, is_token, span


@dataclass(frozen=True)
class Formula:
    """A module without and with the fault. In both, some parameter has the formula's value."""

    sound: str
    faulty: str


def formula_at(source: Source, node: Node, start: int, end: int, new: str) -> Formula | None:
    """For the fault that puts `new` from `start` to `end` in `node`, if that is in a formula."""
    if is_token(node):
        return None
    text, outer = source.text, ancestors(node)
    in_an_integer_function = any(
        other.kind.name == "FunctionDeclaration" and source.of(other).startswith("function integer")
        for other in outer
    )
    if in_an_integer_function or inside(node, "ParameterDeclaration"):
        return Formula(text, text[:start] + new + text[end:])
    constants = [other for other in (node, *outer) if source.is_constant(other)]
    if not constants or inside(node, "FunctionDeclaration"):
        return None
    first, last = span(constants[-1])
    if not re.search("[A-Z]", text[first:last]) and not inside(node, "ParameterValueAssignment"):
        return None
    scopes = ("ModuleDeclaration", "GenerateBlock", "GenerateRegion")
    _, after = span(next(other for other in outer if other.parent.kind.name in scopes))
    values = text[first:last], text[first:start] + new + text[end:last]
    return Formula(*(f"{text[:after]} localparam FORMULA = {v};{text[after:]}" for v in values))


def changed_in(formula: Formula, module: str, designs: Iterable[Hardware]) -> Iterator[Hardware]:
    """Those in which the fault changes the value, in any instance of the module."""
    for design in designs:
        if _values(design, module, formula.sound) != _values(design, module, formula.faulty):
            yield design


@lru_cache(128)
def _tree(text: bytes) -> Any:
    return pyslang.syntax.SyntaxTree.fromText(text.decode())


def _values(design: Hardware, module: str, text: str) -> list[str]:
    """Of all parameters of the module, which has this text, and of the modules above it."""
    trees = [_tree(t) for t in top_with(design, {f"{module}.v": text.encode()}).sources.values()]
    compilation, values, seen = pyslang.ast.Compilation(), list[str](), set[tuple[str, ...]]()
    for tree in trees:
        compilation.addSyntaxTree(tree)

    def read(members: Iterable[Any]) -> None:
        for member in members:
            kind = member.kind.name
            if kind == "Parameter":
                values.append(str(member.value))
            elif kind == "GenerateBlockArray":
                read(member.entries)
            elif kind == "GenerateBlock" and not member.isUninstantiated:
                read(member)
            elif kind == "InstanceArray":
                read(member.elements)
            elif kind == "Instance" and module in modules_under(member.definition.name):
                given = (str(p.value) for p in member.body.parameters if not p.isLocalParam)
                if (instance := (member.definition.name, *given)) not in seen:
                    seen.add(instance)
                    read(member.body)

    (top,) = compilation.getRoot().topInstances
    read(top.body)
    return values
