"""The Python reference, and the trains that it watches. The Amaranth is in `leverframe_hdl`."""
