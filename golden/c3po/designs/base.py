"""What a design must provide. Everything outside a design's own folders works through this."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from ..arrays import Complexes, Ints, rms, to_pairs
from ..errors import UnevenSize, require_choice, require_int
from ..fixedpoint.formats import PAPER_FORMATS, Format, Formats
from ..fixedpoint.memory import Memory
from ..fixedpoint.overflow import Overflows
from ..modulation import CONSTELLATIONS
from ..options import FORMATS, Options, Settings
from ..precoders.base import Model, Output, Task
from ..precoders.cxpo import DEFAULT_RHO, RHO, TAU
from ..precoders.stability import default_tau
from .cycle import CycleModel
from .load import Load

MAX_U = 32
MAX_B = 1024
Memories = dict[str, Memory]


class Port(NamedTuple):
    direction: str
    name: str
    bits: int = 1


def ports(direction: str, **widths: int) -> list[Port]:
    return [Port(direction, name, bits) for name, bits in widths.items()]


def require_size(B: int, U: int) -> None:
    """Refuse the sizes that the hardware cannot be built for."""
    require_int("U", U, 2, MAX_U)
    require_int("B", B, U, MAX_B)
    if B % U:
        near = [str(b) for b in (B - B % U, B - B % U + U) if b <= MAX_B]
        raise UnevenSize(f"B={B} is not a multiple of U={U}; use B={' or '.join(near)}")


class Area(NamedTuple):
    luts: int
    dsps: int


@dataclass(frozen=True)
class Design(Model):
    """The class is a design, and an instance is one configuration of it, validated once."""

    NAME: ClassVar[str]  # of its folders, for --top, and of its module c3po_NAME
    TOP: ClassVar[str]  # what vector sets call it; --top takes this too
    ALGOS: ClassVar[tuple[str, ...]]  # for --algo
    ALIASES: ClassVar[dict[str, str]] = {}  # other words for those
    PRECODERS: ClassVar[tuple[str, ...]]  # what its bit-accurate model is called, as ALGO:MODEL
    OPTIONS: ClassVar[Options]
    KEPT_FORMATS: ClassVar[tuple[str, ...]] = PAPER_FORMATS  # the fields of Formats that it keeps
    IDLE_USERS: ClassVar[bool] = False  # whether it serves rows of zeros in H, and s = 0
    RESET: ClassVar[tuple[str, int]] = ("rst", 1)  # the port, and its level in a reset
    SYMBOLS: ClassVar[Format]
    BLOCKS: ClassVar[tuple[str, ...]]  # modules that are synthesized once, however many there are

    B: int
    U: int
    algo: str
    _: KW_ONLY
    formats: Formats = field(default_factory=Formats)
    iterations: int = field(default=1, init=False)  # of a job

    def __post_init__(self) -> None:
        require_size(self.B, self.U)
        require_choice("algo", self.algo, self.ALGOS)
        object.__setattr__(self, "formats", self.formats.only(self.KEPT_FORMATS))

    def __str__(self) -> str:
        return f"{self.algo} {self.NAME} {self.B}x{self.U}"

    @classmethod
    @abstractmethod
    def configure(cls, B: int, U: int, algo: str, settings: Settings) -> Self:
        """From those of the settings that it has declared in `OPTIONS`."""

    def obeyed_formats(self, changed: set[str]) -> set[str]:
        return changed & set(self.KEPT_FORMATS)

    # Parameters and ports

    @property
    def own_formats(self) -> dict[str, Format]:
        return dict(self.formats.items())

    @property
    def lanes(self) -> int:
        """The antennas that one beat serves."""
        return self.B // self.U

    @property
    @abstractmethod
    def phase_bits(self) -> int: ...

    @abstractmethod
    def parameters(self) -> dict[str, int]:
        """B, U and whatever differs from the defaults, so that a drifted default fails a test."""

    @abstractmethod
    def ports(self) -> list[Port]:
        """In the module's order, with the clock and the reset first."""

    @property
    @abstractmethod
    def rough_area(self) -> Area:
        """Fitted to Yosys's figures for U = 16 and the default formats, to choose a part by."""

    # Timing, in cycles

    @property
    @abstractmethod
    def cycles_per_iteration(self) -> int: ...

    @property
    def cycles_per_vector(self) -> int | None:
        """Under load, for a design that streams."""
        return None

    @abstractmethod
    def latency(self, iterations: int) -> int:
        """Of a job that runs alone."""

    # The models

    @abstractmethod
    def cycle_model(self) -> CycleModel: ...

    def __call__(self, task: Task) -> Output:
        phases, overflows = self.precode(task.H, task.s, task.threads)
        return Output.of(phases, self.phase_bits, overflows)

    @abstractmethod
    def precode(self, H: Complexes, s: Complexes, threads: int = 0) -> tuple[Ints, Overflows]:
        """The phases, for the fields of a `Task`."""

    def input_overflows(self, H: Complexes, s: Complexes) -> Overflows:
        """Enough of the model to tell whether the formats suit the input."""
        return self.precode(H, s)[1]

    def input_problem(self, H: Complexes, s: Complexes, count: Overflows) -> str | None:
        """How its own arithmetic fails on these inputs, if it does."""
        x, s_rms = self.formats.x, rms(s)
        if (s_rms * np.linalg.norm(rms(H), axis=1)).min() < 8 * 2.0**-x.frac:
            return f"s has rms {s_rms.min():.3g}, so H^H s is lost in the steps of format {x}"
        if count.saturations["x"].max() > 4 + 0.4 * 2 * self.B:
            return f"most of H^H s saturates in format {x}"
        if count.wrapped.any():
            names = " and ".join(name for name, wraps in count.wraps.items() if wraps.any())
            return f"sums wrapped in {names} for {count.wrapped.sum()} of {len(s)} vectors"
        return None

    # Loads

    @property
    def modulations(self) -> list[str]:
        return list(CONSTELLATIONS)

    def load_layout(self) -> list[tuple[Format, tuple[int, ...]]]:
        """The format and shape of a load's matrix and of its vector."""
        return [(self.formats.h, (self.U, self.B, 2)), (self.SYMBOLS, (self.U, 2))]

    def loads(self, H: Complexes, s: Complexes) -> list[Load]:
        """One for each symbol vector in s (N, U), on one channel H or on one each."""
        h = self.formats.h.quantize(to_pairs(np.broadcast_to(H, (len(s), self.U, self.B))))
        pairs = zip(h, self.SYMBOLS.quantize(to_pairs(s)), strict=True)
        return [Load(*pair, self.iterations) for pair in pairs]

    # Vector sets and bundles

    @abstractmethod
    def vector_inputs(self, loads: Sequence[Load]) -> Memories:
        """At least `h` and `jobs`."""

    @abstractmethod
    def vector_outputs(self, inputs: Memories) -> Memories:
        """At least `x`, `phases` and `results`."""

    def describe(self) -> dict[str, Any]:
        """For a manifest. It is the same for two designs only if they can share vectors."""
        identity = {"top": self.TOP, "algo": self.algo, "B": self.B, "U": self.U}
        constants = {"tau": default_tau(self.B, self.U), "rho": DEFAULT_RHO}
        return identity | constants | {"formats": {n: str(f) for n, f in self.own_formats.items()}}

    def describe_run_time(self) -> dict[str, Any]:
        """What manifests and results also keep."""
        return {}

    @classmethod
    def from_manifest(cls, manifest: dict[str, Any]) -> Self:
        B, U, tau = manifest["B"], manifest["U"], manifest["tau"]
        formats = Formats.parse(",".join(f"{k}={v}" for k, v in manifest["formats"].items()))
        tau = None if tau == default_tau(B, U) else tau
        given = {"tau": tau, "rho": manifest["rho"], "formats": formats}
        return cls.configure(B, U, manifest["algo"], Settings.of((TAU, RHO, FORMATS), given))
