# SPDX-License-Identifier: GPL-2.0-or-later
"""The parts of utils/campaign."""

import sys


class Refusal(Exception):
    """Wrong input or a wrong set-up, in one line."""


def say(message: str) -> None:
    print(f"campaign: {message}", file=sys.stderr, flush=True)
