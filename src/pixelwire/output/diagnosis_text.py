"""Diagnoses for a person."""

import textwrap
from collections.abc import Iterator, Sequence

import click

from pixelwire.analysis.diagnosis.result import Diagnosis
from pixelwire.output.wording import printable

_WIDTH = 100


def diagnosis_text(diagnoses: Sequence[Diagnosis], name_channels: bool) -> Iterator[str]:
    """A paragraph for each, with a blank line after it."""
    for each in diagnoses:
        channel = f" of {printable(each.channel)}" if name_channels else ""
        yield click.style(f"Diagnosis{channel}: {each.id}", bold=True)
        yield from _wrapped(each.message)
        yield from _wrapped(f"What to do: {each.advice}")
        yield ""


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
