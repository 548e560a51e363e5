"""A station, with a folder for each stage in the order of the data, and `workflow` over them."""
