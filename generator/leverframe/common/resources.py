"""Finds the bundled templates and examples, in a checkout or in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
_CHECKOUT = _PACKAGE.parent.parent
_IN_CHECKOUT = _PACKAGE.parent.name == "generator" and (_CHECKOUT / "templates").is_dir()
_ROOT = _CHECKOUT if _IN_CHECKOUT else _PACKAGE.parent / "leverframe_data"

TEMPLATES = _ROOT / "templates"
EXAMPLES = _ROOT / "tables"
