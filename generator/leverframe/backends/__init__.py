"""Thin printers of the logic and of the proof problem."""
