"""The APS-EG level crossing, in the same stages as a station, and `workflow` over them."""
