"""The C driver in a bundle. A design with a folder in driver/ has a module of its name here."""

from importlib import import_module

from c3po.designs.base import Design

from .sources import FOLDER


def files_for(design: Design, padded: bool) -> dict[str, bytes]:
    """By their paths in the bundle. With `padded` the streams have the widths of a DMA."""
    if not (FOLDER / design.NAME).is_dir():
        return {}
    return import_module(f".{design.NAME}", __name__).files(design, padded)
