# SPDX-License-Identifier: GPL-2.0-or-later
"""Hands runs to GNU parallel."""

from __future__ import annotations

import contextlib
import os
import shlex
import subprocess
import tempfile
from collections.abc import Iterator

from . import Refusal, say
from .folder import END_OF_RUN, Folder
from .options import Options, Run
from .program import Program

# --plain keeps the user's own settings of GNU parallel out.
PARALLEL = ["parallel", "--plain"]


def get_version() -> str:
    shown = subprocess.run([*PARALLEL, "--version"], capture_output=True, text=True, check=False)
    return shown.stdout.partition("\n")[0]


def _quote(words: list[str]) -> str:
    """Return a command in which GNU parallel finds none of its replacement strings."""
    return shlex.join(words).replace("{", "{''")  # each brace lies within single quotes


def _get_environment() -> dict[str, str]:
    return {**os.environ, "PARALLEL_SHELL": "/bin/sh"}


def check_machines(options: Options, program: Program) -> None:
    """A machine that cannot run the program would take run after run, and fail them all."""
    if not options.logins:
        return
    command = _quote(program.make_command("check", program.build))
    checked = subprocess.run(
        [*PARALLEL, "--nonall", "--tag", *options.logins, command],
        env=_get_environment(),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        check=False,
    )
    if checked.returncode != 0:
        raise Refusal(
            "each machine must be reachable, and have the same build and inputs at the same paths"
        )


@contextlib.contextmanager
def _ending_with_us(process: int) -> Iterator[None]:
    """If this process is killed outright, its pipe closes, and a watcher ends the other."""
    command = ["sh", "-c", 'trap "" INT; read -r _ || kill "$0"', str(process)]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as watcher:
        try:
            yield
        finally:
            watcher.communicate(b"\n")


def run_all(runs: list[Run], options: Options, program: Program, folder: Folder) -> None:
    """Each job writes straight to a file in the folder, so that it outlives a killed campaign."""
    command = [*PARALLEL, "--null", *options.logins]
    if options.jobs:
        command.append(f"--jobs={options.jobs}")
    command.append(f"--results={folder.make_inbox()}/{{#}}")
    command.append(_quote(program.make_command("run", program.build)) + " {}")

    with tempfile.TemporaryFile() as jobs:
        jobs.writelines(os.fsencode(program.make_job(run)) + b"\0" for run in runs)
        jobs.seek(0)
        with subprocess.Popen(
            command,
            env=_get_environment(),
            stdin=jobs,
            stdout=subprocess.PIPE,
            pass_fds=[folder.lock],
        ) as parallel, _ending_with_us(parallel.pid):
            try:
                _show_progress(parallel, len(runs))
            except KeyboardInterrupt:
                parallel.terminate()
                parallel.communicate()
                raise


def _show_progress(parallel: subprocess.Popen[bytes], count: int) -> None:
    ended = 0
    for line in parallel.stdout or ():
        if line.endswith(END_OF_RUN):
            ended += 1
            if 10 * ended // count > 10 * (ended - 1) // count:
                say(f"{ended} of {count} runs have ended")
