"""Boolean transition systems and how to prove them. Knows no railway; private to Leverframe.

Describe a `system.System` with `expr` expressions, state the `problem.Claim`s, and call `engine.prove`.
"""
