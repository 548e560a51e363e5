"""An electrical model of a TI21-M, which makes labelled logs to test the diagnosis with.

It imports nothing from the diagnosis. Its component values are plausible ones, chosen to put a healthy
circuit inside the published limits; they are not the maker's.
"""
