"""The cycle model: the registers of `c3po_core` after each clock edge, from its inputs alone."""

import numpy as np
from typing_extensions import override

from ...arrays import Ints, conjugate, multiply
from ...fixedpoint.formats import Format, shift_round
from ...fixedpoint.overflow import Overflows
from ...fixedpoint.packing import unpack_pairs
from ..cycle import Pins
from ..engine import datapath
from ..start_done import StartDoneCycles
from .model import CoreModel


class CoreCycles(StartDoneCycles):
    """The core just after a reset. A register is None until written, and never changes in place.

    `operand` and `acc` are (B/U, U+1, 2), and `operand_format` and `acc_format` name what they
    hold at the moment. `x` is (B/U, U, 2), and only its columns `x_loaded` are known.
    """

    def __init__(self, core: CoreModel, cycles_per_iteration: int) -> None:
        super().__init__()
        self.core, self._period = core, cycles_per_iteration
        A, U = core.arrays, core.U
        self.overflow = False
        self.phases: Ints | None = None
        self.operand: Ints | None = None
        self.acc: Ints | None = None
        self.w: Ints | None = None
        self.operand_format, self.acc_format = "tau_x", "mac_w"
        self.x: Ints = np.zeros((A, U, 2), np.int64)
        self.x_loaded = np.zeros(U, bool)
        self._memory = np.zeros((A, U + 1, U, 2), np.int64)
        self._age = 0  # cycles since the first tau x was due at the PEs
        self._iterations = 0
        self._overflow_due: set[int] = set()
        self._term = self._total = self._next_x = self._next_phases = np.zeros(0, np.int64)
        self._first_reads = self._second_reads = self._memory
        self._rows = np.arange(U + 1)
        self._columns = np.minimum(self._rows, U - 1)
        self._next_rows, self._next_columns = (self._rows + 1) % (U + 1), (self._columns + 1) % U

    @property
    @override
    def _progress(self) -> tuple[int, int]:
        return self._age + 2, max(self._iterations, 1) * self._period + 3

    @override
    def why(self, output: str, actual: int) -> str:
        if output != "overflow":
            return super().why(output, actual)
        return f"{'a' if self.overflow else 'no'} sum has wrapped since the last start or reset"

    @property
    @override
    def stage(self) -> str:
        count = max(self._age - 1, 0) // self._period + 1
        return "idle" if self.ready else f"iteration {count}"

    @override
    def outputs(self) -> dict[str, int | Ints | None]:
        return {name: getattr(self, name) for name in ("ready", "done", "overflow", "phases")}

    @override
    def _step(self, pins: Pins) -> None:
        self.done = False
        if self.ready:
            self._accept(pins)
        else:
            self._advance(bool(pins["rst"]))
        if pins["rst"]:
            self.ready, self.done, self.overflow = True, False, False

    def _accept(self, pins: Pins) -> None:
        U, lanes, f = self.core.U, self.core.arrays, self.core.formats
        if pins["load_h"] and (row := pins["load_row"]) <= U and (col := pins["load_col"]) < U:
            self._memory[:, row, col] = unpack_pairs(pins["h_data"], f.h.bits, lanes)
        if pins["load_x"] and (col := pins["load_col"]) < U:
            self.x = self.x.copy()
            self.x[:, col] = unpack_pairs(pins["x_data"], f.x.bits, lanes)
            self.x_loaded[col] = True
        if pins["start"]:
            self.ready, self.overflow = False, False
            self._age, self._iterations, self._overflow_due = -1, pins["iterations"], set()
            steps = self._rows[:, None]
            self._first_reads = self._read((self._columns + steps) % U)
            self._second_reads = conjugate(self._read((self._rows + steps) % (U + 1)))

    def _advance(self, abandoned: bool) -> None:
        """One edge of a job. Later pipeline stages go first, so each reads the old values."""
        core = self.core
        passes, cycle = divmod(self._age, self._period)
        if passes > 0 and cycle == 0:
            if self._iterations:
                self.x = self._next_x
            if passes >= self._iterations:
                self.phases = self.phases if abandoned else self._next_phases
                self.ready = self.done = True
                self.finished += not abandoned
        if passes >= 0 and not self.done:
            second_start = core.U + 2 + core.tree_levels
            self._second_product(cycle - second_start)
            self._adder_tree(cycle - core.U - 2)
            self._first_product(cycle)
        self._age += 1
        self.overflow |= self._age in self._overflow_due

    def _first_product(self, step: int) -> None:
        U, f = self.core.U, self.core.formats
        if 2 <= step <= U + 1:
            self._accumulate("mac_w", 0 if step == 2 else _known(self.acc))
        if 1 <= step <= U:
            h = self._first_reads[step - 1]
            self._term = shift_round(multiply(h, _known(self.operand)), f.w_drop)
        if step == 0:
            tau_x = f.tau_x.resize(self.x, f.x.frac + self.core.tau_shift)
            self.operand, self.operand_format = tau_x[:, self._columns], "tau_x"
        elif 0 < step < U:
            self.operand = _known(self.operand).take(self._next_columns, axis=1)

    def _adder_tree(self, level: int) -> None:
        f, levels = self.core.formats, self.core.tree_levels
        if level == 0:
            self._flag(f.mac_w, _known(self.acc))
            self._total = self._sum_of_arrays()
        if level == levels - 1 and levels:
            self.w = f.w.resize(f.tree.wrap(self._total), f.tree.frac)
        if level == levels:
            self._flag(f.tree, self._total)

    def _second_product(self, step: int) -> None:
        U, f = self.core.U, self.core.formats
        if step == U + 3:
            z = _known(self.acc)[:, 1:]
            self._flag(f.mac_z, z)
            _, self._next_x, phases = datapath.project(
                self.core, self.core.step, f.mac_z.wrap(z), Overflows(f, len(z))
            )
            self._next_phases = phases.ravel()
        if step == 2:
            x = f.mac_z.resize(self.x, f.x.frac)
            self._accumulate("mac_z", np.concatenate([x, 0 * x[:, :1]], axis=1))
        elif 2 < step <= U + 2:
            self._accumulate("mac_z", _known(self.acc).take(self._next_rows, axis=1))
        if 1 <= step <= U + 1:
            h = self._second_reads[step - 1]
            self._term = shift_round(multiply(h, _known(self.operand)), f.z_drop)
        if step == 0:
            w = _known(self.w)
            self.operand = np.tile(np.concatenate([~w[:U], w[U:]]), (self.core.arrays, 1, 1))
            self.operand_format = "w"

    def _read(self, columns: Ints) -> Ints:
        """By step, array and row. Column U is the ring's gap, and zero iterations read nothing."""
        used = (columns < self.core.U) & (self._iterations > 0)
        return (self._memory[:, self._rows, columns % self.core.U] * used[..., None]).swapaxes(0, 1)

    def _accumulate(self, name: str, base: Ints | int) -> None:
        """`acc` includes its guard bits, so it is exact."""
        self.acc, self.acc_format = base + self._term, name
        if self.core.arrays == 1:
            # With no tree, w is wired to the accumulators, and means nothing in the second product.
            f = self.core.formats
            w = f.w.resize(f.tree.wrap(self._sum_of_arrays()), f.tree.frac)
            self.w = w if name == "mac_w" else None

    def _sum_of_arrays(self) -> Ints:
        f = self.core.formats
        return np.asarray(f.tree.resize(f.mac_w.wrap(_known(self.acc)), f.mac_w.frac).sum(axis=0))

    def _flag(self, target: Format, sums: Ints) -> None:
        if target.exceeds(sums).any():
            self._overflow_due.add(self._age + 2)


def _known(register: Ints | None) -> Ints:
    assert register is not None, "the schedule writes a register before it reads it"
    return register
