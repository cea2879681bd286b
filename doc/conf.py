# SPDX-License-Identifier: GPL-2.0-or-later
"""Sphinx settings for the manual. Build it with: sphinx-build doc build/html"""

project: str = "markov-link"
html_show_copyright: bool = False
highlight_language: str = "cpp"
# The code has up to 100 columns, which the theme's own width would cut off.
html_theme_options: dict[str, str] = {"page_width": "1280px", "body_max_width": "none"}
