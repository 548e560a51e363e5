"""What can be said without a solver: the faults in a table, and the changes between two."""
