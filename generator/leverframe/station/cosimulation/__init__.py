"""Runs the emitted HDL against the emitted reference, cycle by cycle."""
