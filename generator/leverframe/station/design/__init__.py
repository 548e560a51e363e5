"""A station as data: its layout, its control table, and the paths that the layout allows."""
