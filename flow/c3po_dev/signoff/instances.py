"""The instances of one module in a design, with their parameters worked out by slang."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import pyslang

from c3po.designs.hardware import Hardware, Port

from .hierarchy import modules_under, top_with

Constant = tuple[str, tuple[int, int] | None]  # its name; its value and bits, if slang finds them


@dataclass(frozen=True)
class Instance:
    module: str
    parameters: tuple[tuple[str, int], ...]  # those that its parent can set
    ports: tuple[Port, ...]
    constants: tuple[Constant, ...]  # all parameters, in generate blocks too


@lru_cache(128)
def _tree(text: bytes) -> Any:
    return pyslang.syntax.SyntaxTree.fromText(text.decode())


@lru_cache(4096)
def instances_of(module: str, design: Hardware, source: bytes | None = None) -> list[Instance]:
    """One for each set of parameters. `source` takes the place of the module's own."""
    sources = top_with(design, {f"{module}.v": source} if source else {}).sources
    trees, compilation = list(map(_tree, sources.values())), pyslang.ast.Compilation()
    for tree in trees:
        compilation.addSyntaxTree(tree)
    (top,) = compilation.getRoot().topInstances
    found, seen, waiting = list[Instance](), set[object](), [top.body]
    while waiting:
        for member in _members(waiting.pop(), "Instance"):
            name, body = member.definition.name, member.body
            if module not in modules_under(name):
                continue
            given = tuple(
                (p.name, int(p.value.value)) for p in body.parameters if not p.isLocalParam
            )
            if (name, given) in seen:
                continue
            seen.add((name, given))
            if name == module:
                constants = tuple(map(_constant, _members(body, "Parameter")))
                found.append(Instance(name, given, tuple(map(_port, body.portList)), constants))
            else:
                waiting.append(body)
    return found


@lru_cache(256)
def refusals_in(source: bytes, module: str, parameters: tuple[tuple[str, int], ...]) -> set[str]:
    """Those that the module itself makes, and not its children, with these parameters."""
    values = ", ".join(f".{name}({value})" for name, value in parameters)
    compilation = pyslang.ast.Compilation()
    for text in (source, f"module top; {module} #({values}) u (); endmodule".encode()):
        compilation.addSyntaxTree(_tree(text))
    (top,) = compilation.getRoot().topInstances
    (instance,) = _members(top.body, "Instance")
    missing = (member.definitionName for member in _members(instance.body, "UninstantiatedDef"))
    return {name for name in missing if name.startswith("c3po_error_")}


def _members(scope: Iterable[Any], kind: str) -> Iterator[Any]:
    """Those in its generate blocks and its arrays of instances too."""
    for member in scope:
        if member.kind.name == kind:
            yield member
        elif member.kind.name == "GenerateBlockArray":
            yield from _members(member.entries, kind)
        elif member.kind.name == "GenerateBlock" and not member.isUninstantiated:
            yield from _members(member, kind)
        elif member.kind.name == "InstanceArray":
            yield from _members(member.elements, kind)


def _constant(parameter: Any) -> Constant:
    value = parameter.value.value
    known = value is not None and not value.hasUnknown
    return parameter.name, (int(value), value.bitWidth) if known else None


def _port(port: Any) -> Port:
    direction = "input" if port.direction.name == "In" else "output"
    return Port(name=port.name, direction=direction, bits=port.type.bitWidth)
