"""The `$readmemh` text of a vector set's files."""

import re
import zlib

from c3po.errors import Difference
from c3po.fixedpoint.memory import Memory


def mem_files(
    memories: dict[str, Memory], version: int, config_id: int
) -> tuple[dict[str, bytes], int]:
    """And the set's id. A first line tells a bench, which has no manifest, if a file is whole."""
    bodies = {name: memory.body() for name, memory in memories.items()}
    set_id = zlib.crc32(b"".join(bodies.values()))
    files = {
        f"{name}.mem": (
            f"// c3po {version} config {config_id:08x} set {set_id:08x}"
            f" words {len(memories[name].values)} adler32 {zlib.adler32(body):08x}\n"
        ).encode()
        + body
        for name, body in bodies.items()
    }
    return files, set_id


def parse_words(name: str, text: str) -> list[int]:
    """Hexadecimal words, as `$writememh`, `$fdisplay` or a board's log would write them."""
    words: list[int] = []
    for line, content in enumerate(text.splitlines(), 1):
        for token in re.sub(r"//.*|#.*", "", content).replace(",", " ").split():
            if token.startswith("@"):
                if token[1:].lower().lstrip("0") != f"{len(words):x}".lstrip("0"):
                    raise Difference(
                        f"{name}, line {line}: {token[:40]} is out of order; dump from 0 up"
                    )
                continue
            if not re.fullmatch(r"(?:0[xX])?[0-9a-fA-F]+(?:_[0-9a-fA-F]+)*", token):
                raise Difference(f"{name}, line {line}: {token[:40]!r} is not a hexadecimal word")
            words.append(int(token, 16))
    return words
