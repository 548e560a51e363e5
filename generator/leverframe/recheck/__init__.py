"""Checks a build's evidence again, from the stored files alone, with cvc5.

Nothing here may import the code that reads designs, builds models, searches for proofs or prints logic. Where
this package restates one of their rules, that is on purpose. docs/assessors.md says what it can and cannot catch.
"""
