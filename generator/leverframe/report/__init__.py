"""The report that a build leaves."""
