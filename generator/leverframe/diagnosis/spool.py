"""Sorted records that are kept on disk, so that memory does not grow with a log."""

from __future__ import annotations

import marshal
import sqlite3
from collections.abc import Iterator
from typing import Any

_BATCH = 1000


class Spool:
    """Holds tuples of plain values, in a private temporary database that goes when it is closed."""

    def __init__(self) -> None:
        self._database = sqlite3.connect("")
        self._database.executescript(
            "PRAGMA journal_mode = OFF; PRAGMA temp_store = FILE; CREATE TABLE spool (major, minor, record)"
        )
        self._batch: list[tuple[float, int, bytes]] = []

    def add(self, major: float, minor: int, record: tuple[Any, ...]) -> None:
        self._batch.append((major, minor, marshal.dumps(record)))
        if len(self._batch) >= _BATCH:
            self._flush()

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        """By `major`, then `minor`, then as they were added."""
        self._flush()
        for (record,) in self._database.execute("SELECT record FROM spool ORDER BY major, minor, rowid"):
            yield marshal.loads(record)

    def close(self) -> None:
        self._database.close()

    def _flush(self) -> None:
        self._database.executemany("INSERT INTO spool VALUES (?, ?, ?)", self._batch)
        self._batch.clear()
