"""The parameters and ports in a module's header, each with the comment that gives its meaning."""

import re
from typing import NamedTuple

_PARAMETER = re.compile(r"parameter (?:integer|\[.*?\]) (\w+) += (.*?),?")
_PORT = re.compile(r"(in|out)put +(?:wire|reg) +(?:\[ *(.*):0\])? *(\w+),?")


class Parameter(NamedTuple):
    name: str
    default: str
    meaning: str


class Port(NamedTuple):
    name: str
    direction: str  # "in" or "out"
    bits: str  # a number, or a formula of the parameters
    meaning: str


def declarations(source: str) -> list[Parameter | Port]:
    """A meaning stands at the end of its line, or if it is too long for that, just above."""
    header = re.split(r"^\)(?: \(\))?;$", source[source.index("\nmodule ") :], flags=re.M)[0]
    found, above = list[Parameter | Port](), ""
    for line in header.splitlines():
        code, _, comment = (part.strip() for part in line.partition("//"))
        if parameter := _PARAMETER.fullmatch(code):
            found.append(Parameter(parameter[1], parameter[2], comment or above))
        elif port := _PORT.fullmatch(code):
            found.append(Port(port[3], port[1], _bits(port[2] or "0"), comment or above))
        elif re.match(r"parameter|input|output", code):
            raise ValueError(f"{code!r} is not one whole declaration; give each a line of its own")
        above = f"{above} {comment}".strip() if comment and not code else ""
    return found


def _bits(highest: str) -> str:
    if highest.isdigit():
        return str(int(highest) + 1)
    return highest.removesuffix("-1") if highest.endswith("-1") else f"{highest}+1"
