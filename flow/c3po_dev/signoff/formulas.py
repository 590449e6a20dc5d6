"""Faults in a formula of the parameters, and the sizes at which they change its value.

Such a fault can leave the circuit as it is at every small size, and still be wrong at another.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from c3po.designs.hardware import Hardware

from .instances import instances_of
from .syntax import Node, Source, ancestors, inside, is_token, span

CHEAP_SIZES = 30  # the first so many are all looked at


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
    for_a_parameter = source.is_called_from(node, "ParameterDeclaration")
    if in_an_integer_function or for_a_parameter or inside(node, "ParameterDeclaration"):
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


def changed_constants(formula: Formula, module: str, design: Hardware) -> set[str]:
    """The parameters of the circuit whose value or width the fault changes, in any instance.

    If there is none, the circuit is the same. One that slang cannot work out counts as changed.
    """
    sound, faulty = defaultdict[str, list[object]](list), defaultdict[str, list[object]](list)
    for values, text in ((sound, formula.sound), (faulty, formula.faulty)):
        for instance in instances_of(module, design, text.encode()):
            for name, value in instance.constants:
                values[name].append(value)
    changed = {n for n in {*sound, *faulty} if sound[n] != faulty[n] or None in sound[n]}
    return changed - _steps_on_the_way(formula.sound)


@cache
def _steps_on_the_way(text: str) -> set[str]:
    """The parameters that only serve to work out others, so that the circuit never meets them."""
    source, in_formulas, in_the_circuit = Source(text), set[str](), set[str]()
    for node in source.nodes:
        if node.kind.name in ("IdentifierName", "IdentifierSelectName"):
            in_a_formula = inside(node, "ParameterDeclaration")
            is_its_range = inside(node, "VariableDimension")
            users = in_formulas if in_a_formula and not is_its_range else in_the_circuit
            users.add(node.identifier.rawText)
    return in_formulas - in_the_circuit


def telling_sizes(formula: Formula, module: str, designs: list[Hardware]) -> list[Hardware]:
    """The first two in which the fault changes a value, and any in which it changes a further one.

    A latency that is a cycle too long may be harmless, but for the sizes where a queue doubles.
    """
    chosen, seen = list[Hardware](), set[str]()
    for index, design in enumerate(designs):
        if len(chosen) >= 2 and index >= CHEAP_SIZES:
            break
        changed = changed_constants(formula, module, design)
        if changed - seen or (changed and len(chosen) < 2):
            chosen.append(design)
            seen |= changed
    return chosen
