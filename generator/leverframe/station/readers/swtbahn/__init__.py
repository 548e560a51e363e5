"""The model railways of the University of Bamberg: a layout in BahnDSL, with its interlocking table."""
