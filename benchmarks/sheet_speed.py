"""Times the reading of a synthetic control table in CSV and xlsx, at three sizes, with the peak memory of each."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from leverframe.common.files.sheet_writing import csv_bytes, xlsx_bytes

#: Each stretch of line has a point, and so two routes.
STRETCH = """\
  T{n}: {{ends: [{behind}, P{n}]}}
  U{n}: {{ends: [P{n}, {beyond}]}}
  D{n}: {{ends: [P{n}, buffer]}}
"""
READ = """\
import resource, sys, time
from pathlib import Path
from leverframe.station.readers import read_station
began = time.process_time()
routes = len(read_station(Path(sys.argv[1])).routes)
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(f"| {routes:,} | {sys.argv[2]} | {time.process_time() - began:.1f} s | {peak:.0f} MB |")
"""


def layout(stretches: int) -> str:
    numbers = range(stretches)
    sides = [
        (f"U{n - 1}" if n else "boundary", f"T{n + 1}" if n + 1 < stretches else "boundary") for n in numbers
    ]
    return "".join(
        [
            "tracks:\n",
            *(STRETCH.format(n=n, behind=behind, beyond=beyond) for n, (behind, beyond) in enumerate(sides)),
            "points:\n",
            *(f"  P{n}: {{section: Q{n}, toe: T{n}, normal: U{n}, reverse: D{n}}}\n" for n in numbers),
            "signals:\n",
            *(f"  S{n}: {{from: T{n}, to: P{n}}}\n" for n in numbers),
        ]
    )


def table(stretches: int) -> list[list[str]]:
    """With the header again on every page, as printed tables have it."""
    rows = []
    for n in range(stretches):
        if n % 25 == 0:
            rows.append(["Route No.", "From", "To", "Tracks clear", "Points", "Opposing routes", "Remarks"])
        exit_, last = (f"S{n + 1}", f", T{n + 1}") if n + 1 < stretches else ("boundary", "")
        rows.append([f"M{n}", f"S{n}", exit_, f"Q{n}, U{n}{last}", f"+P{n}", f"L{n}", "main line"])
        rows.append([f"L{n}", "do.", "buffer", f"Q{n} D{n}", f"(P{n})", f"M{n}", ""])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--routes", type=int, default=5_000)
    routes = parser.parse_args().routes
    print("| Routes | Table | CPU, with the layout | Peak memory |\n|--:|---|--:|--:|", flush=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for stretches in (routes // 4, routes // 2, routes):
            rows = table(stretches)
            for kind, content in (("csv", csv_bytes(rows)), ("xlsx", xlsx_bytes(rows, "Table"))):
                (folder / "table").write_bytes(content)
                (folder / "station.yaml").write_text(layout(stretches) + "routes: table\n")
                subprocess.run([sys.executable, "-c", READ, str(folder / "station.yaml"), kind], check=True)


if __name__ == "__main__":
    main()
