"""Renderers: terminal tables, spreadsheets, plots and the HTML report.

`maps`, `what_if` and `replay` work out what a map, a failure or a replay shows. `figures` draws
with Matplotlib, and the scripts in `assets` draw in the browser.
"""
