# SPDX-License-Identifier: GPL-2.0-or-later
"""campaign.json: what was run, and whether a command may go on with it."""

from __future__ import annotations

import json
import re
import shutil
import subprocess
from dataclasses import asdict, dataclass
from pathlib import Path

from . import Refusal
from .folder import write_whole
from .options import Grid
from .program import HERE, Program

FORMAT = 1


@dataclass
class Record:
    format: int
    commands: list[str]
    program: str
    parameters: dict[str, list[str]]
    first_rng_run: int
    last_rng_run: int
    writes_table: bool
    environment: dict[str, str]
    input_files: list[str]
    build: list[str]
    versions: dict[str, str]

    def save(self, path: Path) -> None:
        write_whole(path, json.dumps(asdict(self), indent=2) + "\n")

    def find_difference(self, earlier: Record, finished: set[int]) -> str | None:
        """Return why this campaign's runs cannot be merged with the earlier one's, if so."""
        for name in {**earlier.parameters, **self.parameters}:
            before, now = earlier.parameters.get(name), self.parameters.get(name)
            if before != now:
                return f"other parameters: --{name} was {_show(before)} and is {_show(now)}"
        if min(finished) < self.first_rng_run or max(finished) > self.last_rng_run:
            return f"RngRun from {min(finished)} to {max(finished)}, and --runs must cover those"
        if self.environment != earlier.environment:
            return f"other ns-3 settings in the environment: {earlier.environment or 'none'}"
        if self.input_files != earlier.input_files:
            return "an input file that has changed since"
        if self.build != earlier.build:
            return f"another program or build: {earlier.program} as it was then"
        return None


def _show(values: list[str] | None) -> str:
    return ", ".join(map(repr, values)) if values else "not given"


def _get_module_version() -> str:
    top = HERE.parent.parent
    found = re.search(r"markov_link_version ([0-9.]+)", (top / "CMakeLists.txt").read_text())
    version = found[1] if found else "unknown"
    if (top / ".git").exists() and shutil.which("git"):
        command = ["git", "-C", str(top), "describe", "--always", "--dirty"]
        commit = subprocess.run(command, capture_output=True, text=True, check=False).stdout
        version += f", commit {commit.strip() or 'unknown'}"
    return version


def _get_ns3_version(build: str) -> str:
    """Read it from libns3.48-core-default.so, or from Debian's libns3-core.so.37."""
    found = re.search(r"libns(3[^ ]*?)-core(-\w+)?\.so(\.[0-9]+)?", build)
    return found[1] + (found[3] or "") + (found[2] or "") if found else "unknown"


def make_record(command: str, program: Program, grid: Grid, parallel_version: str) -> Record:
    checksums = program.build.splitlines()
    return Record(
        format=FORMAT,
        commands=[command],
        program=program.path,
        parameters=grid.parameters,
        first_rng_run=grid.rng_runs[0],
        last_rng_run=grid.rng_runs[-1],
        writes_table=program.writes_table,
        environment=program.variables,
        input_files=[line for line in checksums if line.startswith("input ")],
        build=[line for line in checksums if not line.startswith("input ")],
        versions={
            "markov-link": _get_module_version(),
            "ns-3": _get_ns3_version(program.build),
            "parallel": parallel_version,
        },
    )


def load_record(path: Path) -> Record:
    try:
        fields = json.loads(path.read_bytes())
        if fields["format"] != FORMAT:
            raise Refusal(f"{path} has format {fields['format']}, and this release reads {FORMAT}")
        return Record(**fields)
    except (ValueError, TypeError, KeyError) as error:
        raise Refusal(f"{path} is damaged: {error}") from None
