"""Amaranth designs and board support. Private to Leverframe; imports neither of its other packages."""
