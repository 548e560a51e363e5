"""What can be said of a station without a solver: its derived table, and the faults in its own."""
