"""The controller as it meets the wires: filters, the scan clock, the watchdog and the flasher round the logic."""

from typing import Any

from amaranth import Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from leverframe_hdl.apseg.channel import Logic, inputs, outputs
from leverframe_hdl.apseg.settings import FLASH_SCANS, SCANS_PER_SECOND, STROBES_PER_SECOND, WHEELS, Settings
from leverframe_hdl.sampling import Divider, Filter

#: How many looks a level must last: 1 ms for a wheel, and 10 ms for a contact.
_WHEEL_SAMPLES, _CONTACT_SAMPLES = 2, 20
_ALIVE_SCANS = 2
_STALE_SCANS = SCANS_PER_SECOND // 2


class Controller(wiring.Component):
    """Its inputs may change at any time, and its outputs come straight from registers.

    `alive` toggles for as long as scans are taken. Lead it through the input equipment and back to `heartbeat`:
    if that stands still for half a second, the inputs are stale and the controller shuts down.
    """

    def __init__(self, settings: Settings, clock_hz: int) -> None:
        if clock_hz <= 0 or clock_hz % STROBES_PER_SECOND:
            raise ValueError(f"The clock must be a multiple of {STROBES_PER_SECOND} Hz, not {clock_hz} Hz.")
        self._clock_hz = clock_hz
        self.logic = Logic(settings)
        self._inputs = {name: member for name, member in inputs(settings).items() if name != "fresh"}
        self._outputs = [settings.wire(name) for name in outputs(settings) if name != "lights"]
        members = {**dict.fromkeys(("ps1", "ps2", "zs", "alive"), Out(1)), **outputs(settings)}
        del members["lights"]
        if not settings.fail_safe:  # fail-safe outputs all start at 0, as if the power were still off
            members |= dict.fromkeys(("ps1", "zs", "kuzp"), Out(1, init=1))
        wires = {settings.wire(name): member for name, member in members.items()}
        super().__init__({**self._inputs, "heartbeat": In(1), **wires})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.logic = logic = self.logic
        m.submodules.strobe = strobe = Divider(self._clock_hz // STROBES_PER_SECOND)
        m.submodules.scan = scan = Divider(self._clock_hz // SCANS_PER_SECOND)
        m.d.comb += logic.tick.eq(scan.tick)

        def filtered(name: str, raw: Value, samples: int, restrictive: int = 0) -> Value:
            m.submodules[f"filter_{name}"] = stage = Filter(1, samples, restrictive)
            m.d.comb += [stage.raw.eq(raw), stage.strobe.eq(strobe.tick)]
            return stage.value

        for name in self._inputs:
            raw, port = getattr(self, name), getattr(logic, name)
            if name == "bksp":
                m.d.comb += [
                    port[n].eq(filtered(f"bksp{n + 1}", raw[n], _CONTACT_SAMPLES, 1)) for n in range(3)
                ]
            elif any(name.endswith(unit) for unit in WHEELS):
                # A wheel can pass between two scans, so it is kept for the next.
                wheel, caught = filtered(name, raw, _WHEEL_SAMPLES), Signal(name=f"caught_{name}")
                m.d.sync += caught.eq(~scan.tick & (caught | wheel))
                m.d.comb += port.eq(caught | wheel)
            else:
                m.d.comb += port.eq(filtered(name, raw, _CONTACT_SAMPLES))

        self._watch(m, filtered("heartbeat", self.heartbeat, _CONTACT_SAMPLES))
        flash = self._square_wave(m, "flash", FLASH_SCANS)
        settings = logic.settings
        lights = getattr(logic, settings.wire("lights")) ^ settings.fail_safe
        for name, on in (("ps1", lights & ~flash), ("ps2", lights & flash), ("zs", lights)):
            m.d.sync += getattr(self, settings.wire(name)).eq(on ^ settings.fail_safe)
        m.d.sync += self.alive.eq(self._square_wave(m, "pulse", _ALIVE_SCANS))
        m.d.sync += [getattr(self, name).eq(getattr(logic, name)) for name in self._outputs]
        return m

    def _watch(self, m: Module, heartbeat: Value) -> None:
        beat_before = Signal()
        still_for = Signal(range(_STALE_SCANS + 1))
        m.d.sync += beat_before.eq(heartbeat)
        m.d.comb += self.logic.fresh.eq(still_for < _STALE_SCANS)
        with m.If(heartbeat != beat_before):
            m.d.sync += still_for.eq(0)
        with m.Elif(self.logic.tick & self.logic.fresh):
            m.d.sync += still_for.eq(still_for + 1)

    def _square_wave(self, m: Module, name: str, half_period_scans: int) -> Value:
        wave, count = Signal(name=name), Signal(range(half_period_scans), name=f"{name}_count")
        with m.If(self.logic.tick & (count == half_period_scans - 1)):
            m.d.sync += [wave.eq(~wave), count.eq(0)]
        with m.Elif(self.logic.tick):
            m.d.sync += count.eq(count + 1)
        return wave
