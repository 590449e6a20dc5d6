"""Questions about the syntax tree of one Verilog file."""

import re
from typing import Any

import pyslang

Node = Any  # a node of pyslang's tree, or a token


class Source:
    """The RTL writes parameters in capitals, and nothing else. That tells constants from data."""

    def __init__(self, text: str) -> None:
        self.text, self.nodes = text, list[Node]()
        self._tree = pyslang.syntax.SyntaxTree.fromText(text)  # the nodes live as long as it does
        self._tree.root.visit(self.nodes.append)
        code = re.sub(r"//.*", "", text)
        lists = re.findall(r"\b(?:genvar|function integer) ([\w, ]+)", code)
        self._known_at_elaboration = set(re.findall(r"\w+", " ".join(lists)))
        self._counters = set(re.findall(r"\binteger ([a-z]\w*)", code))

    def is_called_from(self, node: Node, *callers: str) -> bool:
        """Whether it is in a function that one of these kinds of node calls, directly or not."""
        for outer in ancestors(node):
            if outer.kind.name == "FunctionDeclaration":
                name = self.of(outer.prototype.name)
                calls = (n for n in self.nodes if n.kind.name == "InvocationExpression")
                return any(
                    inside(call, *callers) or self.is_called_from(call, *callers)
                    for call in calls
                    if self.of(call.left) == name
                )
        return False

    def elaboration_functions(self) -> dict[str, range]:
        """The lines, from 1, of each function that is called only to work out parameters."""
        functions = {
            self.of(node.prototype.name): node
            for node in self.nodes
            if node.kind.name == "FunctionDeclaration"
        }
        in_logic = "AlwaysBlock", "ContinuousAssign", "NetDeclaration", "NamedPortConnection"
        return {
            name: range(*(self.text.count("\n", 0, at) + n for n, at in enumerate(span(node), 1)))
            for name, node in functions.items()
            if not self.is_called_from(node.prototype, "InitialBlock", *in_logic)
        }

    def of(self, node: Node) -> str:
        return self.text[slice(*span(node))]

    def _variables(self, node: Node) -> set[str]:
        names = re.findall(r"(?<![\w$'])[a-z]\w*", re.sub(r"//.*", "", self.of(node)))
        return set(names) - self._known_at_elaboration

    def is_constant(self, node: Node) -> bool:
        return isinstance(node, pyslang.syntax.ExpressionSyntax) and not self._variables(node)

    def has_data(self, node: Node) -> bool:
        """It depends on a signal, and not just on parameters and the counters of loops."""
        return bool(self._variables(node) - self._counters)


def span(item: Node) -> tuple[int, int]:
    place = item.range if is_token(item) else item.sourceRange
    return place.start.offset, place.end.offset


def is_token(item: Node) -> bool:
    return hasattr(item, "rawText")


def ancestors(node: Node) -> list[Node]:
    """The nearest first."""
    found = []
    while (node := node.parent) is not None:
        found.append(node)
    return found


def inside(node: Node, *kinds: str) -> bool:
    return any(outer.kind.name in kinds for outer in ancestors(node))
