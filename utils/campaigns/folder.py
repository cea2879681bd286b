# SPDX-License-Identifier: GPL-2.0-or-later
"""A campaign's folder. Its files alone say which runs are finished."""

from __future__ import annotations

import csv
import fcntl
import io
import math
import os
import re
import shutil
import signal
import tarfile
from pathlib import Path
from typing import BinaryIO

from . import Refusal, say
from .options import Grid, Run
from .program import RESULT

RECORD = "campaign.json"
RUN_LIST = "runs.csv"
COLUMNS = ["case", "metric", "value", "low", "high", "theory", "verdict"]
VERDICTS = ("", "pass", "fail", "inconclusive")
RUN_NAME = r"point[0-9]+-run([0-9]+)"
START_OF_RUN = re.compile(f"markov-link run ({RUN_NAME})\n".encode())
END_OF_RUN = b"markov-link run is whole\n"


def write_whole(path: Path, text: str) -> None:
    draft = path.with_name(f".{path.name}.draft")
    draft.write_bytes(os.fsencode(text))
    draft.replace(path)


def _read_text(path: Path) -> str:
    return path.read_text(errors="replace") if path.is_file() else ""


def _unpack(bundle: BinaryIO, folder: Path) -> None:
    with tarfile.open(fileobj=bundle, mode="r|") as archive:
        for member in archive:
            name = Path(member.name)
            is_inside = not name.is_absolute() and ".." not in name.parts
            content = archive.extractfile(member) if member.isfile() and is_inside else None
            if content:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                with open(folder / name, "wb") as file:
                    shutil.copyfileobj(content, file)


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False


def _find_fault_in_table(table: str) -> str | None:
    rows = [row for row in csv.reader(io.StringIO(table.replace("\0", "?"))) if row]
    if len(rows) < 2 or rows[0] != COLUMNS or not table.endswith("\n"):
        return "it wrote no table to --csv"
    for row in rows:
        if len(row) != len(COLUMNS):
            return f"its table has a row of {len(row)} cells"
    for cell in (cell for row in rows[1:] for cell in row[2:6]):
        if cell and not _is_number(cell):
            return f"its table holds {cell!r}, which is not a finite number"
    for *_, low, high, _, verdict in rows[1:]:
        if verdict not in VERDICTS:
            return f"its table holds {verdict!r}, which is not a verdict"
        if (low or high) and not (low and high and float(low) <= float(high)):
            return f"its table holds {low!r} to {high!r}, which is not an interval"
    return None


def _find_fault(files: Path, needs_table: bool) -> str | None:
    """Return why the run with these files has failed, if it has."""
    status = int(_read_text(files / "status") or -1)
    table = _read_text(files / RESULT)
    # A run that disagrees with theory is a result, and leaving it out would bias the mean.
    if status == 0 or (status == 1 and ",fail\n" in table):
        return _find_fault_in_table(table) if needs_table else None
    ending = f"exit status {status}"
    if status - 128 in signal.valid_signals():
        ending += f" ({signal.strsignal(status - 128)})"
    lines = _read_text(files / "stderr").strip().splitlines()
    return f"{ending}: {lines[-1]}" if lines else ending


class Folder:
    def __init__(self, path: Path) -> None:
        """Make or open the folder, and wait until nothing else works in it."""
        self.path = path
        self.record = path / RECORD
        self._inbox = path.absolute() / "inbox"
        if "{" in str(self._inbox):
            raise Refusal("GNU parallel cannot write to a path with a {; choose another --out")
        path.mkdir(parents=True, exist_ok=True)
        if not self.record.exists() and any(name[0] != "." for name in os.listdir(path)):
            raise Refusal(f"{str(path)!r} holds other files than a campaign; choose another --out")

        # The runs inherit the lock, so that one that has outlived its campaign is not repeated.
        self.lock = os.open(path / ".lock", os.O_RDWR | os.O_CREAT, 0o666)
        try:
            fcntl.flock(self.lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            say(f"waiting for the runs that are still at work in {path}")
            fcntl.flock(self.lock, fcntl.LOCK_EX)

    def make_inbox(self) -> Path:
        self._inbox.mkdir()
        return self._inbox

    def collect(self, needs_table: bool) -> None:
        """Move each run that has ended from the inbox to runs/ or failed/, and drop the rest."""
        if self._inbox.exists():
            for path in self._inbox.iterdir():
                if path.name.isdigit():
                    with open(path, "rb") as bundle:
                        self._collect_one(bundle, needs_table)
                    path.unlink()
            shutil.rmtree(self._inbox)

    def _collect_one(self, bundle: BinaryIO, needs_table: bool) -> None:
        start = START_OF_RUN.search(bundle.read(1 << 16))  # a login may print something first
        bundle.seek(max(bundle.seek(0, os.SEEK_END) - len(END_OF_RUN), 0))
        if not start or bundle.read() != END_OF_RUN:
            return
        name = start[1].decode()
        if (self.path / "runs" / name).exists():
            return
        files = self._inbox / "unpacked"
        shutil.rmtree(files, ignore_errors=True)
        bundle.seek(start.end())
        _unpack(bundle, files)
        shutil.rmtree(self.path / "failed" / name, ignore_errors=True)
        place = self.path / ("failed" if _find_fault(files, needs_table) else "runs")
        place.mkdir(exist_ok=True)
        files.rename(place / name)

    def list_finished_rng_runs(self) -> set[int]:
        names = (re.fullmatch(RUN_NAME, path.name) for path in self.path.glob("runs/*"))
        return {int(name[1]) for name in names if name}

    def is_finished(self, run: Run) -> bool:
        return (self.path / "runs" / run.name).is_dir()

    def forget_failures(self) -> None:
        shutil.rmtree(self.path / "failed", ignore_errors=True)

    def explain_failure(self, run: Run, needs_table: bool) -> str:
        files = self.path / "failed" / run.name
        return (files.is_dir() and _find_fault(files, needs_table)) or "it did not come back"

    def list_warnings(self, run: Run) -> list[str]:
        lines = _read_text(self.path / "runs" / run.name / "stderr").splitlines()
        return [line for line in lines if ": warning: " in line]

    def write_run_list(self, grid: Grid) -> Path:
        """Write what markov-link-merge reads, in the grid's order and not that of the ending."""
        text = io.StringIO()
        writer = csv.writer(text)
        varied = grid.list_varied()
        writer.writerow(["file", "RngRun", *varied])
        for run in grid.list_runs():
            file = f"runs/{run.name}/{RESULT}" if self.is_finished(run) else ""
            writer.writerow([file, run.rng_run, *(run.values[name] for name in varied)])
        path = self.path / RUN_LIST
        write_whole(path, text.getvalue())
        return path
