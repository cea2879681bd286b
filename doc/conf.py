# SPDX-License-Identifier: GPL-2.0-or-later
"""Sphinx settings for the manual. Build it with: sphinx-build doc build/html"""

project: str = "markov-link"
html_show_copyright: bool = False
highlight_language: str = "cpp"
