"""The interlocking logic, made from the control table. It does what the table says, and no more."""
