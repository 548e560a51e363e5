"""The APS-EG level crossing: its file, its timers, its reference, and the evidence for its controller."""
