# SPDX-License-Identifier: GPL-2.0-or-later
"""Sphinx settings for the manual. Build it with: sphinx-build doc build/html"""

project = "markov-link"
html_show_copyright = False
highlight_language = "cpp"
