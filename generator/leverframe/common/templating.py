"""The Jinja environment, with the filters that keep users' text as text in each language."""

from __future__ import annotations

import re
from functools import cache
from typing import TYPE_CHECKING, Any

from leverframe.common import VERSION
from leverframe.common.resources import TEMPLATES
from leverframe.common.wording import counted, legible, listed, one_line

if TYPE_CHECKING:
    from jinja2 import Environment

_DIRECTIVE = re.compile(r"(?<=coding)[:=]|(?<=type):|(?<=mypy):")


def comment(text: object) -> str:
    """For the rest of a comment line. Nothing in it can end the comment, or instruct a tool that reads it."""
    text = one_line(text)
    if ":" in text or "=" in text:
        text = _DIRECTIVE.sub(" ", text)
    return text.replace("--/", "-- /").replace("/--", "/ --").rstrip("\\")


def markdown(text: object) -> str:
    return re.sub(r"[\\`*\[\]<>|&~#!$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", one_line(text))


@cache
def _environment() -> Environment:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape  # slow to import

    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=select_autoescape(("html.j2", "svg.j2", "xml.j2", "pnml.j2"), default_for_string=False),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        comment=comment,
        markdown=markdown,
        python=lambda text: repr(str(text)),
        listed=listed,
        counted=counted,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.globals["version"] = VERSION
    return environment


def render(template: str, **values: Any) -> str:
    return legible(_environment().get_template(template).render(values))
