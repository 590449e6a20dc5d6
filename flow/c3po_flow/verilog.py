"""The Verilog sources, and the parameters that make them match a configuration."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import c3po_tb
from c3po.designs.base import DEFAULT_RHO, Config
from c3po.designs.mrtq import model as mrtq
from c3po.errors import InputError
from c3po.fixedpoint.formats import Formats

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries rtl/ inside the package. In a checkout they are two levels up.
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
    for entry in listing.read_text(errors="replace").split():
        name = entry.rpartition("/")[2]
        if name in sources or not re.fullmatch(r"(\w+/)*[^\W\d]\w*\.v", entry):
            raise InputError(
                f"{listing} lists {entry!r}; list each file once, like core/c3po_core.v"
            )
        sources[name] = (listing.parent / entry).read_bytes()
    return sources


def bench_sources(*names: str) -> dict[str, bytes]:
    return {name: next(Path(c3po_tb.__file__).parent.rglob(name)).read_bytes() for name in names}


def module_name(config: Config) -> str:
    return "c3po_mrtq" if config.algo == "mrtq2" else f"c3po_{config.top}"


def x_bits(config: Config) -> int:
    """Of the x that the benches look at. For MRT-Q that is H^H s."""
    return mrtq.sum_bits(config) if config.algo == "mrtq2" else config.formats.x.bits


def format_parameters(formats: Formats) -> dict[str, int]:
    return {
        f"{name.upper()}_{suffix}": number
        for name, value in formats.items()
        for suffix, number in (("BITS", value.bits), ("FRAC", value.frac))
    }


def parameters(config: Config) -> dict[str, int]:
    """B, U and whatever differs from the defaults. So a drifted default fails the regression."""
    chosen = {"B": config.B, "U": config.U}
    if config.algo == "mrtq2":
        return chosen | {"H_BITS": config.formats.h.bits}
    if config.algo == "c2po":
        chosen["PHASE_BITS"] = 2
    if config.tau is not None:
        chosen["TAU_SHIFT"] = config.tau_shift
    if config.rho != DEFAULT_RHO:
        chosen["RHO"] = config.rho_code
    defaults = format_parameters(Formats())
    formats = format_parameters(config.formats)
    return chosen | {name: value for name, value in formats.items() if value != defaults[name]}


def parameter_list(values: dict[str, int]) -> str:
    return ", ".join(f".{name}({value})" for name, value in values.items())
