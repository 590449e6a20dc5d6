"""Finding the Verilog sources."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from c3po.data.cells import decode
from c3po.errors import InputError

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries rtl/ and driver/ inside the package. In a checkout they are two levels up.
ROOT = _PACKAGE if (_PACKAGE / "rtl").is_dir() else _PACKAGE.parents[1]


@dataclass(frozen=True)
class Hierarchy:
    """Sources are held by content, so that what is hashed is what is built."""

    top: str
    sources: dict[str, bytes]
    parameters: dict[str, int] = field(default_factory=dict)

    def write(self, folder: Path) -> None:
        for name, content in self.sources.items():
            (folder / name).write_bytes(content)


def rtl_sources(folder: Path | None = None) -> dict[str, bytes]:
    """What files.f lists, by the files' own names: builds and bundles are flat."""
    listing, sources = (folder or ROOT / "rtl") / "files.f", {}
    if not listing.is_file():
        raise InputError(f"{listing} does not exist; name a folder with the RTL and its file list")
    for entry in decode(listing.read_bytes()).split():
        name = entry.rpartition("/")[2]
        if name in sources or not re.fullmatch(r"(\w+/)*[^\W\d]\w*\.v", entry):
            raise InputError(
                f"{listing} lists {entry!r}; list each file once, like core/c3po_core.v"
            )
        sources[name] = (listing.parent / entry).read_bytes()
    if not sources:
        raise InputError(f"{listing} is empty; list the Verilog files in it")
    return sources


def sources_under(top: str, sources: dict[str, bytes]) -> dict[str, bytes]:
    """Without the files that hold only modules which `top` does not reach."""
    texts = {name: re.sub(rb"//.*|/\*(?s:.*?)\*/", b"", text) for name, text in sources.items()}
    modules = {name: set(re.findall(rb"\bmodule\s+(\w+)", text)) for name, text in texts.items()}
    # Macros and packages serve without being named.
    new = [name for name in texts if not modules[name] or b"`define" in texts[name]]
    named, needed = {top.encode()}, set[str]()
    while new := new + [name for name in texts if name not in needed and modules[name] & named]:
        if any(b"`include" in texts[name] for name in new):
            return sources  # what that names cannot be seen here
        named.update(*(re.findall(rb"\w+", texts[name]) for name in new))
        needed, new = needed.union(new), []
    return {name: text for name, text in sources.items() if name in needed} or sources
