"""Breaks a long expression into lines."""

import re


def wrapped(text: str, width: int) -> list[str]:
    """Breaks at spaces. NUL stands for a space at which it must not."""
    lines = re.findall(rf"(?s)(.{{1,{width}}}|[^ ]+)(?: |\Z)", text)
    return [line.replace("\0", " ") for line in lines]
