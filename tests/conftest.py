import json
import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from pixelwire.cli.main import pixelwire
from pixelwire.cli.terminal import run

ROOT = Path(__file__).parents[1]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.register_profile("long", deadline=None, database=None, max_examples=10_000)
settings.load_profile("seeded")


def program(name, variable=None):
    """A program that a test needs. Its absence skips the test for a user, and fails it in CI."""
    found = shutil.which(os.environ.get(variable or "") or name)
    # A version manager leaves stand-ins on the PATH that only print an error.
    if not found or (variable and subprocess.run([found, "--version"], capture_output=True).returncode):
        reason = f"needs {name} on the PATH" + (f", or its path in {variable}" if variable else "")
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return found


@pytest.fixture(scope="session")
def real_captures():
    folder = ROOT.parent / "shared" / "captures"
    if not folder.is_dir():
        pytest.skip("needs other people's captures in ../shared/captures, which are not ours to distribute")
    return folder


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def lines(self):
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def rules(self):
        return [finding["rule"] for finding in self.json["findings"]]

    def refused(self, *words):
        return self.status == 2 and self.err.count("\n") == 1 and all(word in self.err for word in words)


@pytest.fixture
def cli(capsys):
    def call(*arguments, command=pixelwire):
        status = run(command, command.name, [str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call
