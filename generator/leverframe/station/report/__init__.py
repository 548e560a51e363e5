"""A station's part of the report."""
