"""What a layout needs of its table, and the table that follows from that."""
