"""Names whatever another tool's file says that its reader did not take.

XML tags and JSON values record what is taken from them. `left_overs` finds the rest, `known` has each format's
list of what does not matter, and `judgement` makes a finding of everything else.
"""
