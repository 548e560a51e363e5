"""Runs trains, event by event, under the generated reference interlocking. docs/simulation.md describes it."""
