"""The boards that `synth` knows. Their pins are those that the amaranth-boards package gives."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Family:
    #: As in `synth_ice40` and `nextpnr-ice40`.
    name: str
    synthesis: str
    #: Yosys commands that read the behaviour of the family's cells.
    cell_models: tuple[str, ...]
    #: The suffix of the constraints file, which is also nextpnr's option for it.
    constraints: str
    #: nextpnr's option for the file that the packer reads.
    routed: str
    packer: str
    bitstream: str


ICE40 = Family(
    "ice40",
    "synth_ice40 -nobram",
    ("read_verilog -D NO_ICE40_DEFAULT_ASSIGNMENTS -defer +/ice40/cells_sim.v",),
    "pcf",
    "asc",
    "icepack",
    "bin",
)
ECP5 = Family(
    "ecp5",
    "synth_ecp5 -nobram -nodsp -nolutram",
    ("read_verilog -D NO_INCLUDES -defer +/ecp5/cells_sim.v",),
    "lpf",
    "textcfg",
    "ecppack",
    "bit",
)


@dataclass(frozen=True)
class Pin:
    #: On the FPGA's package.
    number: str
    #: As printed on the board.
    label: str


@dataclass(frozen=True)
class Board:
    name: str
    title: str
    family: Family
    #: nextpnr's options for the part.
    device: tuple[str, ...]
    clock: Pin
    clock_hz: int
    pins: tuple[Pin, ...]


def _icebreaker() -> Board:
    from amaranth_boards.icebreaker import ICEBreakerPlatform

    platform = ICEBreakerPlatform()
    pins = tuple(
        Pin(number, f"{header} pin {position}")
        for index, header in enumerate(("PMOD1A", "PMOD1B", "PMOD2"))
        for position, number in platform.connectors["pmod", index].mapping.items()
    )
    device = ("--up5k", "--package", "sg48")
    return Board("icebreaker", "iCEBreaker (iCE40UP5K)", ICE40, device, *_clock(platform), pins)


def _ulx3s() -> Board:
    from amaranth_boards.ulx3s import ULX3S_85F_Platform

    platform = ULX3S_85F_Platform()
    header = platform.connectors["gpio", 0].mapping
    pins = tuple(
        Pin(header[f"{pair}{sign}"], f"{row}{pair}")
        for pair in (*range(11), *range(18, 28))  # the pairs between also go to the ESP32 and the ADC
        for sign, row in (("+", "GP"), ("-", "GN"))
    )
    device = ("--85k", "--package", "CABGA381", "--speed", "6")
    return Board("ulx3s-85f", "ULX3S (LFE5U-85F)", ECP5, device, *_clock(platform), pins)


def _clock(platform: Any) -> tuple[Pin, int]:
    resource = platform.lookup(platform.default_clk)
    return Pin(resource.ios[0].names[0], "oscillator"), round(resource.clock.frequency)


BOARDS: Mapping[str, Callable[[], Board]] = {"icebreaker": _icebreaker, "ulx3s-85f": _ulx3s}
