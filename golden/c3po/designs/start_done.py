"""What the cycle models of the designs with `start`, `ready` and `done` share."""

from abc import abstractmethod

from typing_extensions import override

from .cycle import CycleModel, Pins


class StartDoneCycles(CycleModel):
    def __init__(self) -> None:
        super().__init__()
        self.ready, self.done = True, False

    @property
    @override
    def busy(self) -> bool:
        return not self.ready

    @override
    def clock(self, pins: Pins) -> None:
        starts = self.ready and pins["start"]
        self._step(pins)
        self.events = ["reset"] if pins["rst"] else ["start"] * starts + ["done"] * self.done

    @abstractmethod
    def _step(self, pins: Pins) -> None: ...

    @property
    @abstractmethod
    def _progress(self) -> tuple[int, int]:
        """Of the job under way: the cycles since its `start`, and those from `start` to `done`."""

    @override
    def why(self, output: str, actual: int) -> str:
        if self.busy:
            return "a job is in cycle {} of the {} from start to done".format(*self._progress)
        if self.done:
            return "a job ends in this cycle"
        return "no job has started since the last one ended, or since the last reset"
