"""The C driver in a bundle. A design with a folder in driver/ has a module of its name here."""

import re
from importlib import import_module

from c3po.designs.hardware import Hardware

from .sources import CONFIG, FOLDER, PYTHON_CONFIG


def files_for(design: Hardware, padded: bool, name: str | None = None) -> dict[str, bytes]:
    """By their paths in the bundle. With `padded` the streams have the widths of a DMA.

    A bundle's `name` goes before each function's, so that one program can link several drivers.
    """
    if not (FOLDER / design.name).is_dir():
        return {}
    files: dict[str, bytes] = import_module(f".{design.name}", __name__).files(design, padded)
    if name:
        headers = b"".join(text for path, text in files.items() if path.endswith(".h")).decode()
        functions = re.findall(r"^\w[\w ]* \*?(c3po_\w+)\(", headers, re.M)
        renames = "".join(f"#define {function} {name}_{function}\n" for function in functions)
        config = f"driver/{CONFIG}"
        files[config] = files[config].replace(b"\n#endif", f"\n{renames}\n#endif".encode())
        config = f"driver/{PYTHON_CONFIG}"
        files[config] = files[config].replace(b'"c3po_"', f'"{name}_c3po_"'.encode())
    return files
