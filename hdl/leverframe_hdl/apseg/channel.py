"""One channel of the controller, and the logic that is made of two."""

from typing import Any

from amaranth import Cat, EnableInserter, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from leverframe_hdl.apseg.protection import Protection, site_inputs
from leverframe_hdl.apseg.road import Road
from leverframe_hdl.apseg.settings import RAIL_SIGNALS, Settings
from leverframe_hdl.apseg.track import TRACK_INPUTS, Track, track_outputs


def inputs(settings: Settings) -> dict[str, wiring.Member]:
    return {
        **{prefix + name: member for prefix in settings.prefixes for name, member in TRACK_INPUTS.items()},
        **site_inputs(settings),
        "maintainer_reset": In(1),
        "fresh": In(1),  # 0 if the inputs have stopped updating
    }


def outputs(settings: Settings) -> dict[str, wiring.Member]:
    first, *others = settings.prefixes
    own = track_outputs(settings)
    return {
        **dict.fromkeys(("lights", "kuzp"), Out(1)),
        **{first + name: own[name] for name in ("psch", "psn", "sals")},
        **dict.fromkeys(("sdk_obstacle", "sdk_fault", "sdk_failure"), Out(1)),
        **{prefix + name: member for prefix in (first, *others) for name, member in own.items()},
    }


class Channel(wiring.Component):
    """A whole controller, which takes a scan on every clock. It shuts down if `peer` differs from `state`."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.tracks = [Track(settings) for _ in settings.prefixes]
        self.road = Road(settings)
        self.protection = Protection(settings)
        self.shut_down = Signal()
        self.reset_for = Signal(range(settings.persistence + 1))
        parts: tuple[Any, ...] = (*self.tracks, self.road, self.protection)
        self.registers = [self.shut_down, self.reset_for, *(r for part in parts for r in part.registers)]
        width = len(Cat(self.registers))
        super().__init__({**inputs(settings), "peer": In(width), "state": Out(width), **outputs(settings)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.road = road = self.road
        m.submodules.protection = protection = self.protection
        for number, (prefix, track) in enumerate(zip(self._settings.prefixes, self.tracks, strict=True), 1):
            m.submodules[f"track{number}"] = track
            m.d.comb += [getattr(track, name).eq(getattr(self, prefix + name)) for name in TRACK_INPUTS]
            m.d.comb += [
                getattr(self, prefix + n).eq(getattr(track, n)) for n in track_outputs(self._settings)
            ]
            m.d.comb += [
                track.restart.eq(self.maintainer_reset),
                track.stop.eq(self.shut_down),
                track.danger.eq(protection.obstacle | protection.unprotected),
            ]
        m.d.comb += [getattr(protection, n).eq(getattr(self, n)) for n in site_inputs(self._settings)]
        m.d.comb += [getattr(protection, n).eq(getattr(road, n)) for n in ("lights", "cleared", "fallen")]
        m.d.comb += [
            protection.restart.eq(self.maintainer_reset),
            road.demand.eq(self.shut_down | Cat(track.demand for track in self.tracks).any()),
            road.hold.eq(Cat(track.hold for track in self.tracks).any()),
            self.lights.eq(road.lights),
            self.kuzp.eq(road.barriers),
            self.sdk_obstacle.eq(protection.obstacle),
        ]
        self._supervise(m)
        return m

    def _supervise(self, m: Module) -> None:
        reset_stuck = self.reset_for == self._settings.persistence
        with m.If(~self.maintainer_reset):
            m.d.sync += self.reset_for.eq(0)
        with m.Elif(~reset_stuck):
            m.d.sync += self.reset_for.eq(self.reset_for + 1)

        troubles = (reset_stuck, self.road.overdue, self.protection.unprotected, self.protection.doubted)
        m.d.comb += [
            self.state.eq(Cat(self.registers)),
            self.sdk_fault.eq(Cat(*troubles, *(track.amiss for track in self.tracks)).any()),
            self.sdk_failure.eq(self.shut_down),
        ]
        two_failed = Cat((track.failed & (track.failed - 1)).any() for track in self.tracks).any()
        with m.If(~self.fresh):
            m.d.sync += self.shut_down.eq(1)
        with m.Elif(self.maintainer_reset):
            m.d.sync += self.shut_down.eq(0)
        with m.Elif(two_failed | (self.state != self.peer)):
            m.d.sync += self.shut_down.eq(1)


class Logic(wiring.Component):
    """Two channels that take a scan whenever `tick` is 1. Each output is the more restrictive of the two."""

    def __init__(self, settings: Settings) -> None:
        wires = {settings.wire(name): member for name, member in outputs(settings).items()}
        super().__init__({"tick": In(1), **inputs(settings), **wires})
        self.settings = settings
        self.channels = (Channel(settings), Channel(settings))
        self.kuzp_before = Signal(init=1)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        settings, (a, b) = self.settings, self.channels
        for name, channel, peer in (("channel_a", a, b), ("channel_b", b, a)):
            m.submodules[name] = EnableInserter(self.tick)(channel)
            m.d.comb += [getattr(channel, port).eq(getattr(self, port)) for port in inputs(settings)]
            m.d.comb += channel.peer.eq(peer.state)

        # One channel alone can neither raise the barriers nor drop them without a warning.
        kuzp = Mux(a.kuzp == b.kuzp, a.kuzp, self.kuzp_before)
        with m.If(self.tick):
            m.d.sync += self.kuzp_before.eq(kuzp)

        def voted(name: str) -> Value:
            one, other = getattr(a, name), getattr(b, name)
            if name.endswith(RAIL_SIGNALS):
                return Mux(one < other, one, other)
            if name.endswith(("direction", "transit")):
                return one
            return kuzp if name == "kuzp" else one | other

        for name in outputs(settings):
            wire = getattr(self, settings.wire(name))
            m.d.comb += wire.eq(~voted(name) if settings.inverts(name) else voted(name))
        return m
