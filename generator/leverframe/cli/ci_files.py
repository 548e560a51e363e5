"""`--junit` and `--sarif`: a command's result in the files that CI servers show."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

import click

from leverframe.cli.arguments import OUTPUT_FILE
from leverframe.cli.common import failure_json
from leverframe.common.findings import InputError, Place

junit_option = click.option(
    "--junit", type=OUTPUT_FILE, metavar="FILE", help="Also write the result as JUnit XML."
)
sarif_option = click.option(
    "--sarif", type=OUTPUT_FILE, metavar="FILE", help="Also write the result as SARIF."
)

_HEAD_BYTES = 400
#: Each flag's kind of file, and what such a file has near its start.
_KINDS = {"--junit": ("JUnit XML", b"<testsuite"), "--sarif": ("SARIF", b"sarif-")}


@contextmanager
def publishing(
    subject: Path, junit: Path | None, sarif: Path | None = None
) -> Iterator[Callable[[Mapping[str, Any]], None]]:
    """Gives the function that writes a result's JSON. An error is written too, so that no old pass stays."""
    if junit and sarif and junit.resolve() == sarif.resolve():
        raise InputError.at(
            Place(str(junit)), "bad-option", "--junit and --sarif name one file.", "Name two."
        )
    for flag, path in zip(_KINDS, (junit, sarif), strict=True):
        if path and _is_other_file(path, flag):
            message = f"This file is not {_KINDS[flag][0]}, and the output would replace it."
            raise InputError.at(Place(str(path)), "output-in-the-way", message, "Choose another name.")

    def publish(result: Mapping[str, Any]) -> None:
        from leverframe.common.files.output import write_atomically

        if junit:
            from leverframe.pipeline.junit import junit_xml

            write_atomically(junit, junit_xml(result, subject))
        if sarif:
            from leverframe.pipeline.sarif import sarif_json

            write_atomically(sarif, sarif_json(result, subject))

    try:
        yield publish
    except (Exception, KeyboardInterrupt) as error:
        with suppress(InputError):
            publish(failure_json(error))
        raise


def publish_failure(arguments: Sequence[str], error: BaseException, *, only_over_old: bool = False) -> None:
    """Into the files that a command line names, which need not make sense otherwise."""
    words = [word for each in arguments for word in (each.split("=", 1) if each.startswith("--") else [each])]
    for flag, name in pairwise(words):
        if flag in _KINDS and not name.startswith("-") and not name.endswith(("/", os.sep)):
            path = Path(name)
            with suppress(InputError, OSError, ValueError):
                is_old = path.is_file() and path.stat().st_size > 0
                if is_old or not (only_over_old or path.exists()):
                    with publishing(
                        Path("leverframe"), *(path if flag == each else None for each in _KINDS)
                    ) as publish:
                        publish(failure_json(error))


def _is_other_file(path: Path, flag: str) -> bool:
    """A slip such as `--junit station.xml` must not cost the station."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    return bool(head) and _KINDS[flag][1] not in head
