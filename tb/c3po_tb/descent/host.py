"""The host of a core whose jobs carry the settings of their channel."""

from typing_extensions import override

from c3po.designs.descent.codes import GAIN_BITS, KEEP_BITS
from c3po.designs.descent.settings import CONTROL, PASS, settings_words

from ..jobs import Script
from ..streaming.host import StreamHost


class DescentHost(StreamHost):
    clears_what_it_reads = False

    def usual_settings(self) -> tuple[int, ...]:
        """Those of some channel."""
        return self.jobs(1)[0].settings

    @override
    def cycle(self, aresetn: int = 1) -> Script:
        read = (
            self.cycle_model.registers.read_data
            if "read of STATUS" in self.cycle_model.events
            else 0
        )
        if self.clears_what_it_reads and (read or 0) & 0xFF and not self.aw.beats:
            self.clear_flags()
        return super().cycle(aresetn)

    def settings_of_any_magnitude(self) -> tuple[int, ...]:
        """Any bit may be a value's highest."""
        bits, passes = self.random.getrandbits, range(self.design.iterations)
        gains, keeps = (
            [bits(width) >> self.random.randrange(width) for _ in passes]
            for width in (GAIN_BITS, KEEP_BITS)
        )
        return settings_words(gains, keeps, bool(bits(1)))

    @override
    def any_settings(self) -> tuple[int, ...]:
        """Near the usual ones, so that the phases depend on H. Bits of no field carry noise."""
        usual, bits, passes = self.usual_settings(), self.random.getrandbits, self.design.iterations
        gains = [PASS.values(word)["GAIN"] ^ bits(6) for word in usual[1:]]
        words = settings_words(gains, [bits(7) for _ in range(passes)], bool(bits(1)))
        masks = [sum(field.mask for field in kind.fields) for kind in (CONTROL, *[PASS] * passes)]
        return tuple(word | bits(32) & ~mask for word, mask in zip(words, masks, strict=True))
