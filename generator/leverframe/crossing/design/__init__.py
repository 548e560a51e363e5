"""A crossing as data, and the timers that follow from it."""
