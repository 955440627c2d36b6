# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx settings for the manual on its own. ns-3's model library brings its own."""

project = "sixtisch"
master_doc = "index"
html_show_copyright = False
html_theme = "nature"
highlight_language = "none"
