# SPDX-License-Identifier: GPL-2.0-or-later
"""Prints a header as Doxygen should read it. Each line keeps its number."""

import re
import sys
from pathlib import Path

# What only repeats ns-3's interface: GetTypeId, a constructor without arguments, and an override.
BOILERPLATE = re.compile(r"( GetTypeId\(\)|^ *\w+\(\)( = default)?|\) (const )?override);$")

# A comment that begins with @return, up to its next command or its end.
RETURN_FIRST = re.compile(
    r"(?P<start>^(?! *///).*\n *(/\*\*\n *\*|///) )@return (?P<text>.*(\n *(\*|///) +[^@ ].*)*)",
    re.MULTILINE,
)


def hide_boilerplate(header: str) -> str:
    """Marks such declarations as private, unless they have a comment."""
    lines = []
    has_comment = False
    for line in header.split("\n"):
        is_comment = line.lstrip().startswith(("//", "/*", "*"))
        is_hidden = not is_comment and not has_comment and BOILERPLATE.search(line)
        lines.append(line + " ///< @private" if is_hidden else line)
        has_comment = is_comment or (has_comment and not line.endswith((";", "{")))
    return "\n".join(lines)


def make_summaries(header: str) -> str:
    """Turns a leading @return into a sentence, since the lists of members show only those."""
    return RETURN_FIRST.sub(lambda m: f"{m['start']}Returns {m['text'].rstrip('.')}.", header)


print(make_summaries(hide_boilerplate(Path(sys.argv[1]).read_text(encoding="utf-8"))), end="")
