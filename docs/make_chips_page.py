"""Prints docs/chips.md from the chip rows: python docs/make_chips_page.py > docs/chips.md"""

from pixelwire.core.catalogue import CHIPS
from pixelwire.core.chip import ASSUMED_LONGEST_LOW_NS
from pixelwire.core.units import format_time
from pixelwire.output.chips_text import chip_facts, timing_rows

INTRODUCTION = f"""\
<!-- Made by make_chips_page.py from the chip rows; edit those. -->
# Chips

`pixelwire chips NAME` shows the same facts. Each chip keeps the first pixel that it sees and passes the rest on. A
trailer follows the last pixel; `R4` is a field of 4 bits. Limits are legal at both ends, and a figure that the sheet
does not give is not judged. Where a sheet gives no longest low inside a frame, {format_time(ASSUMED_LONGEST_LOW_NS)} is
assumed, since real strips are reported to latch from about 6 µs."""


def main() -> None:
    print(INTRODUCTION)
    for chip in CHIPS:
        print(f"\n## {chip.name}\n\n| | min | typical | max |\n|---|---|---|---|")
        print(*(f"| {' | '.join(row)} |" for row in timing_rows(chip)), "", sep="\n")
        print(*(f"- **{label}:** {text}" for label, text in chip_facts(chip)), sep="\n")
        print(*(f"- {note}" for note in chip.notes), sep="\n")


if __name__ == "__main__":
    main()
