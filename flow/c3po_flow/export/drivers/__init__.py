"""The C driver in a bundle. A design with a folder in driver/ has a module of its name here."""

from importlib import import_module

from c3po.designs.hardware import Hardware

from .sources import FOLDER


def files_for(design: Hardware, padded: bool) -> dict[str, bytes]:
    """By their paths in the bundle. With `padded` the streams have the widths of a DMA."""
    if not (FOLDER / design.name).is_dir():
        return {}
    return import_module(f".{design.name}", __name__).files(design, padded)
