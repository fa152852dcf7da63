"""A chip's timing table turned into tick counts for one capture."""

from .chip import GLITCH_NS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .chip import Window
    from .clock import Clock
    from .settings import Settings

_UNLIMITED = 2**63 - 1


class Bounds:
    """The widths, in ticks, that fit a window: those not provenly outside it."""

    def __init__(self, rule: str, window: "Window", clock: "Clock") -> None:
        self.rule = rule
        self.window = window
        self.least = 0 if window.min_ns is None else clock.least_possibly_reaching(window.min_ns)
        self.most = _UNLIMITED if window.max_ns is None else clock.least_provenly_over(window.max_ns) - 1

    def fits(self, width: int) -> bool:
        return self.least <= width <= self.most


class Limits:
    """Each plain number is the least width, in ticks, that is what its name says."""

    def __init__(self, settings: "Settings", clock: "Clock") -> None:
        self.settings = settings
        self.use(clock)

    def use(self, clock: "Clock") -> None:
        self.clock = clock
        settings, timing = self.settings, self.settings.chip.timing

        self.bounds = {rule: Bounds(rule, window, clock) for rule, window in timing.windows}
        # Indexed by the bit's value.
        self.high = (self.bounds["t0h"], self.bounds["t1h"])
        self.low = (self.bounds["t0l"], self.bounds["t1l"])

        self.one = clock.least_measuring(timing.threshold_ns)
        # The highs that fit the window on the other side of the threshold.
        self.reading = [Bounds("", window, clock) for window in timing.reading_windows]
        self.contested = range(min(self.reading[1].least, self.one), max(self.reading[0].most + 1, self.one))
        if clock.presumed:
            self.contested = range(0)
        self.not_short = clock.least_measuring(GLITCH_NS)
        self.not_provenly_short = clock.least_possibly_reaching(GLITCH_NS)
        # Widths that differ by no more than this may be the same.
        self.jitter = max(self.not_short, 0 if clock.presumed else clock.ticks(1))
        self.overlong = clock.least_provenly_over(timing.longest_low_ns)
        self.split = max(1, clock.least_possibly_reaching(settings.reset_ns))
        # A low that splits frames is idle even where the user's reset is under the chip's longest low.
        self.idle = min(self.overlong, self.split)
        # A bit's usual length, for drawing one whose low has no end.
        self.bit = clock.least_measuring(timing.t0h.centre_ns + timing.t1h.centre_ns)
