"""Proves the emitted HDL equal to the logic, and runs it against the emitted reference."""
