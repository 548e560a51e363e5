"""Runs a station's testbench under Icarus, against its own Verilog or another."""

import re
import subprocess

from leverframe.station.mutation.entries import entries_in, flipped, without
from leverframe.station.workflow import StationWorkflow
from support import tool


def verilog_of(station):
    return StationWorkflow(station).verilog()


def bench_of(station, folder):
    """A function from Verilog to the exit status and the first line printed."""
    (folder / "testbench.v").write_bytes(StationWorkflow(station).tests("testbench"))

    def run(verilog):
        (folder / "logic.v").write_text(verilog, encoding="utf-8")
        subprocess.run([tool("iverilog"), "-g2012", "testbench.v", "logic.v"], cwd=folder, check=True)
        done = subprocess.run([tool("vvp"), "a.out"], cwd=folder, capture_output=True, encoding="utf-8")
        return done.returncode, done.stdout.splitlines()[0]

    return run


def late(verilog, cycles):
    """The same logic inside a module that delays every output. Until they are filled, the delays hold x."""
    ports = re.findall(r"(?m)^  (input|output) \w+ (\[\d+:0\] )?(\w+)", verilog)
    outputs = [name for way, _, name in ports if way == "output"]
    wired = ", ".join(f".{name}({name}{'_now' * (name in outputs)})" for _, _, name in ports)
    delays = (
        f"wire {name}_now; reg [{cycles}:1] {name}_line; assign {name} = {name}_line[{cycles}];\n"
        f"always @(posedge clk) {name}_line <= {{{name}_line, {name}_now}};\n"
        for name in outputs
    )
    return (
        verilog.replace("module interlocking", "module prompt")
        + f"module interlocking ({', '.join(f'{way} wire {width}{name}' for way, width, name in ports)});\n"
        + f"{''.join(delays)}prompt inner ({wired});\nendmodule\n"
    )


def mutants(station):
    """Each entry, and the table without it or with it flipped."""
    for entry in (entry for route in station.routes.values() for entry in entries_in(route)):
        for change in (without, flipped) if entry.lie else (without,):
            yield entry, change(station, entry)
