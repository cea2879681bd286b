# SPDX-License-Identifier: GPL-2.0-or-later
"""The examples that ns-3's test.py runs, as (command, whether to run, whether under valgrind)."""

cpp_examples = [
    ("gilbert-elliott-minimal", "True", "True"),
    ("gilbert-elliott-compare", "True", "False"),
    ("gilbert-elliott-compare --clock=time --packets=1000 --tcpSeconds=1", "True", "False"),
    ("markov-link-benchmark --rounds=3 --turn=1 --links=10000", "True", "False"),
]

python_examples = []
