"""The sigrok adapter: feeds the host's edges to the core, and wakes it when the line falls quiet."""

import sys
import threading

import sigrokdecode as srd

from .annotations import CLASSES, ROWS, Annotator, Outputs, Preview
from .options import OPTIONS, read_clock, read_settings
from .pixelwire_core import decoder, errors, limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Optional

_EDGE = {0: "e"}
_LOADING_THREAD = threading.get_ident()
# An error's annotation must be in view wherever the user looks; this is the most that Windows takes.
_FAR_SAMPLE = 2**31 - 1


class Decoder(srd.Decoder):
    api_version = 3
    id = "rgb_led_rz"
    name = "RGB LED (RZ)"
    longname = "Single-wire addressable LEDs (pixelwire)"
    desc = "Pixels, gain trailers and timing faults of single-wire RZ LED chips."
    license = "mit"
    inputs = ["logic"]
    outputs = ["rgb_led_rz"]
    tags = ["Display", "IC"]
    channels = ({"id": "din", "name": "DIN", "desc": "LED data line"},)
    options = OPTIONS  # type: Any
    annotations = CLASSES
    annotation_rows = ROWS
    binary = (("pixels", "Pixel bytes, in R, G, B, W order"),)

    def __init__(self) -> None:
        self._host_rate_hz = 0
        self.reset()

    def reset(self) -> None:
        self._core = None  # type: Optional[decoder.Decoder]
        self._known_until = 0
        self._cut_frame_previewed = False
        self._pause_previewed = False

    def metadata(self, key: int, value: int) -> None:
        if key == srd.SRD_CONF_SAMPLERATE:
            self._host_rate_hz = value

    def start(self) -> None:
        self._outputs = Outputs(self)
        # A viewer starts its decoders in the background, and PulseView 0.4.2 never ends them, so it needs
        # previews. sigrok-cli starts them where it loaded them, and would print each preview as a duplicate.
        self._in_viewer = threading.get_ident() != _LOADING_THREAD

    def decode(self) -> None:
        level = self._wait()
        if level is None:
            return
        try:
            settings = read_settings(self.options)
            clock = read_clock(self.options, self._host_rate_hz)
        except errors.PixelwireError as error:
            self._refuse(str(error))
            return
        annotator = Annotator(self._outputs, limits.Limits(settings, clock))
        self._core = decoder.Decoder(settings, clock, annotator, self.samplenum, level)
        self._follow(self._core, level)
        self.end()

    def end(self) -> None:
        """The data has ended. DSView calls this itself, from another thread, and says where."""
        if self._core:
            self._core.finish(max(self._known_until, self.samplenum, getattr(self, "last_samplenum", 0)))

    def _follow(self, core: decoder.Decoder, level: int) -> None:
        idle, not_short = core.limits.idle, max(core.limits.not_short, 2)
        # How long the line must be quiet before a frame may have ended.
        patience = max(min(2 * core.limits.bit, idle), 2)
        last_edge = self.samplenum
        deadline = core.deadline(last_edge + 1)
        while True:
            # A sample's level lasts until the next sample begins, so the one before the deadline is enough.
            new_level = self._wait([_EDGE, {"skip": deadline - 1 - self.samplenum}] if deadline else _EDGE)
            if new_level is None:
                return
            now = self.samplenum
            self._known_until = now + 1
            if new_level != level:
                if patience <= now - last_edge < idle:
                    patience = min(3 * (now - last_edge) // 2, idle)  # this driver pauses inside its frames
                level, last_edge, self._pause_previewed = new_level, now, False
                core.edge(now)
                deadline = now + (not_short if core.pixel_due else patience)
                continue

            core.hold(now + 1)
            deadline = core.deadline(now + 1)
            if now + 1 < last_edge + patience:
                deadline = min(time for time in (deadline, last_edge + patience) if time)
            elif self._in_viewer:
                self._preview(core, now + 1, now + 1 - last_edge >= idle)

    def _wait(self, *conditions: "Any") -> "Optional[int]":
        """The line's level when the conditions are met, or None when the data has ended."""
        try:
            return self.wait(*conditions)[0]
        except (EOFError, SystemError):  # the second is how libsigrokdecode 0.5 stops a decoder
            return None

    def _preview(self, core: decoder.Decoder, time: int, idle: bool) -> None:
        if core.holding:
            # A cut frame is drawn whole, so it gets one preview only, when there is something to line it up on.
            wanted = not self._cut_frame_previewed and (idle or core.may_be_whole)
            self._cut_frame_previewed = self._cut_frame_previewed or wanted
        else:
            wanted = not self._pause_previewed and core.may_be_whole and core.limits.settings.chip.layout.trailer != ()
        if wanted:
            self._pause_previewed = True
            core.preview(time, Preview(self._outputs, core.holding))

    def _refuse(self, cause: str) -> None:
        """PulseView hides an exception's text, and sigrok-cli buries it in a traceback."""
        self._outputs.annotate(self.samplenum, _FAR_SAMPLE, "error", ["Can't decode: " + cause, "Bad option", "!"])
        if sys.stderr:
            sys.stderr.write("{}: {}\n".format(self.id, cause))
            sys.stderr.flush()
        while self._wait(_EDGE) is not None:
            pass
