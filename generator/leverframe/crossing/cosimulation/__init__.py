"""Drives trains past the reference and the HDL, compares the two, and judges the outcome."""
