"""Leverframe."""
