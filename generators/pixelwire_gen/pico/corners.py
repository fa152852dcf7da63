"""The signal that tests a chip: one frame at each corner of its sheet, and what its DOUT did meanwhile."""

from dataclasses import dataclass
from pathlib import Path

from pixelwire.core.chip import Chip
from pixelwire_gen import recording, writers
from pixelwire_gen.pico.board import CYCLES_A_SAMPLE, Board, Recording, Signal
from pixelwire_gen.pico.frames import CHECK_THE_CHIP, gain_codes, one_frame, wiring
from pixelwire_gen.pico.playing import Playable
from pixelwire_gen.presets import CORNERS


@dataclass(frozen=True)
class Trial:
    """Frame n has the timing CORNERS[n]."""

    chip: Chip
    port: str
    clock_hz: int
    wiring: str
    din: Signal
    dout: Recording

    def save(self, path: Path) -> None:
        """Both wires as an analyzer would have them at the recorder's rate."""
        wires = {"DIN": (self.din.idle, self.din.edges), "DOUT": (self.dout.first_level, self.dout.edges)}
        sampled = {name: (level, edges // CYCLES_A_SAMPLE) for name, (level, edges) in wires.items()}
        end, rate_hz = self.dout.end // CYCLES_A_SAMPLE, self.clock_hz // CYCLES_A_SAMPLE
        writers.write_recording(path, recording.Recording.of(sampled, end, rate_hz))


def drive_corners(board: Board, chip: Chip, save: Path | None) -> Trial:
    # Low gains, each unlike the others, so that a field in the wrong place shows.
    fields = [field for field in chip.layout.header + chip.layout.trailer if chip.layout.is_gain(field)]
    gains = {field.name: place % len(gain_codes(field)) for place, field in enumerate(fields, 1)}
    frames = [Playable(one_frame(chip, _pixels(chip), gains, corner), board).signal for corner in CORNERS]
    din = Signal([width for frame in frames for width in frame.widths], frames[0].idle, *[frames[0].before_ns] * 2)
    trial = Trial(chip, board.port, board.clock_hz, wiring(board, chip), din, board.record(din))
    if save:
        trial.save(save)
    if not len(trial.dout.edges):
        raise board.silent(trial.dout, CHECK_THE_CHIP)
    if trial.dout.full:
        raise board.error(f"GP{board.in_pin} has far more edges than were sent; check its wire and ground for noise")
    return trial


def _pixels(chip: Chip) -> list[list[int]]:
    """Dim ones for the chip to keep, then runs and changes of bits. Full scale is a command to some chips."""
    channels, top = range(len(chip.layout.channels)), 2**chip.layout.depth - 1
    kept = [[place + 1 for place in channels]] * chip.link.pixels
    values = (top - 1, 0, top // 3, top - top // 3, 1, top // 2 + 1, top // 2)
    return kept + [[values[(len(channels) * pixel + place) % len(values)] for place in channels] for pixel in range(4)]
