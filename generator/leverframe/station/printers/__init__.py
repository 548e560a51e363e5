"""Thin printers of the logic: Python, Amaranth, and the index that `recheck` reads."""
