"""One track circuit's parts, and what a perfect instrument would read on them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from leverframe.diagnosis.model.line import Track

CARRIERS_HZ = (5700, 6100, 6500, 6900, 7300, 7700, 8100, 8500)

#: Each cable's column, with its resistance when sound.
SOUND_CABLES_OHM = {
    "tx_cable_ohm": 0.0015,
    "tx_mu_cable_ohm": 2.5,
    "tx_rail_cable_ohm": 0.0025,
    "rx_rail_cable_ohm": 0.0025,
    "rx_tu_cable_ohm": 2.5,
    "rx_cable_ohm": 0.0015,
    "loop_tx_cable_ohm": 0.0015,
    "loop_mu_cable_ohm": 2.5,
    "loop_ohm": 0.5,
}

_SUPPLY_SOURCE_OHM = 0.05
#: The transmitter's standing loss and the current in its output filter do not depend on the track.
_TX_IDLE_OHM = 6.0
_TX_FILTER_OHM = 10j
_TX_EFFICIENCY = 0.8
_TX_VOLTS_PER_SUPPLY_VOLT = 2.0
_MU_RATIO = 1.25
_MU_WINDING_OHM = 1.0
_TU_RATIO = 0.07
_TU_MAGNETISING_OHM = 400.0
#: The tuning unit cancels the clear track's reactance, and pads the loop to this resistance.
_LOOP_OHM = 9.0
_LEAST_PAD_OHM = 2.0
#: The receiver's tuning unit is resonant, and so a low resistance across the rails.
_RX_TU_OHM = 0.8
_RX_TU_RATIO = 10.0
_RX_MU_INPUT_OHM = 200.0
_RX_MU_RATIO = 0.1
_RX_INPUT_OHM = 1.0
_RX_PICK_UP_A = 0.1
_LOOP_LOAD_OHM = 150.0
_RELAY_PICK_UP_A = 0.2
#: The monitor drives its own test current into the rails, with a resistor across the other end.
_TEST_HZ = 75
_TEST_END_OHM = 12.0


@dataclass(frozen=True)
class Circuit:
    """A gain is relative to a sound part's. Stray volts and amps come from outside the circuit."""

    track: Track
    carrier_hz: float
    cables_ohm: dict[str, float]
    supply_emf_v: float = 24.2
    tx_gain: float = 1
    tx_mu_gain: float = 1
    tx_tu_gain: float = 1
    rx_tu_gain: float = 1
    rx_mu_gain: float = 1
    loop_mu_gain: float = 1
    drive_v: float = 52
    coil_ohm: float = 150
    rx_tu_stray_v: float = 0
    rx_mu_stray_v: float = 0
    drive_stuck_on: bool = False
    coil_stray_a: float = 0
    #: The monitor tests from each end in turn and logs the lower impedance, or else from the transmitter's.
    tested_from_both_ends: bool = True

    @property
    def shows_clear(self) -> bool:
        return self.readings["relay_a"] >= _RELAY_PICK_UP_A

    @cached_property
    def readings(self) -> dict[str, float]:
        sending = self._sending_end()
        receiving = self._receiving_end(sending["rail_v"])
        return {**sending, "rail_ohm": self._rail_ohm(), **receiving, **self.cables_ohm}

    def _sending_end(self) -> dict[str, float]:
        """The loads are summed from the rails back to the supply; then the voltages follow forwards."""
        cables = self.cables_ohm
        rails = self.track.two_port(self.carrier_hz)
        far_end_ohm = cables["rx_rail_cable_ohm"] + _RX_TU_OHM
        rails_ohm = rails.input_ohm(far_end_ohm)
        tu_load_ohm = self._tuning_ohm() + cables["tx_rail_cable_ohm"] + rails_ohm
        tu = _Transformer(_TU_RATIO * self.tx_tu_gain, tu_load_ohm, magnetising_ohm=_TU_MAGNETISING_OHM)
        mu_load_ohm = cables["tx_mu_cable_ohm"] + tu.input_ohm
        mu = _Transformer(_MU_RATIO * self.tx_mu_gain, mu_load_ohm, _MU_WINDING_OHM)
        loop_load_ohm = cables["loop_mu_cable_ohm"] + cables["loop_ohm"] + _LOOP_LOAD_OHM
        loop_mu = _Transformer(_MU_RATIO * self.loop_mu_gain, loop_load_ohm, _MU_WINDING_OHM)
        track_branch_ohm = cables["tx_cable_ohm"] + mu.input_ohm
        loop_branch_ohm = cables["loop_tx_cable_ohm"] + loop_mu.input_ohm
        tx_load_siemens = 1 / track_branch_ohm + 1 / loop_branch_ohm + 1 / _TX_FILTER_OHM
        tx_ratio = _TX_VOLTS_PER_SUPPLY_VOLT * self.tx_gain
        supply_load_siemens = 1 / _TX_IDLE_OHM + tx_ratio**2 * tx_load_siemens.real / _TX_EFFICIENCY

        supply_v = self.supply_emf_v / (1 + _SUPPLY_SOURCE_OHM * supply_load_siemens)
        tx_v = supply_v * tx_ratio
        mu_v = mu.output_v(tx_v * mu.input_ohm / track_branch_ohm)
        tu_v = tu.output_v(mu_v * tu.input_ohm / mu_load_ohm)
        rail_a = tu_v / tu_load_ohm
        return {
            "supply_v": supply_v,
            "supply_a": supply_v * supply_load_siemens,
            "tx_v": tx_v,
            "tx_a": abs(tx_v * tx_load_siemens),
            "tx_mu_v": abs(mu_v),
            "tx_tu_v": abs(tu_v),
            "rail_v": abs(rail_a * rails_ohm * rails.voltage_gain(far_end_ohm)),
            "rail_a": abs(rail_a),
            "loop_mu_v": abs(loop_mu.output_v(tx_v * loop_mu.input_ohm / loop_branch_ohm)),
        }

    def _tuning_ohm(self) -> complex:
        """As set up on a clear, sound track."""
        sound = Track(self.track.length_m, self.track.ballast_ohm_km)
        rails_ohm = sound.two_port(self.carrier_hz).input_ohm(_RX_TU_OHM)
        return complex(max(_LOOP_OHM - rails_ohm.real, _LEAST_PAD_OHM), -rails_ohm.imag)

    def _receiving_end(self, rail_v: float) -> dict[str, float]:
        cables = self.cables_ohm
        tu_v = rail_v * _divided(_RX_TU_OHM, cables["rx_rail_cable_ohm"]) * _RX_TU_RATIO * self.rx_tu_gain
        tu_v = abs(complex(tu_v, self.rx_tu_stray_v))  # an unrelated signal adds in quadrature
        mu_v = tu_v * _divided(_RX_MU_INPUT_OHM, cables["rx_tu_cable_ohm"]) * self.rx_mu_gain
        mu_v = abs(complex(mu_v, self.rx_mu_stray_v))
        rx_v = mu_v * _RX_MU_RATIO * _divided(_RX_INPUT_OHM, cables["rx_cable_ohm"])
        rx_a = rx_v / _RX_INPUT_OHM
        drive_v = self.drive_v if self.drive_stuck_on or rx_a >= _RX_PICK_UP_A else 0.0
        return {
            "rx_tu_v": tu_v,
            "rx_mu_v": mu_v,
            "rx_v": rx_v,
            "rx_a": rx_a,
            "drive_v": drive_v,
            "relay_a": max(drive_v / self.coil_ohm, self.coil_stray_a),
        }

    def _rail_ohm(self) -> float:
        rails = self.track.two_port(_TEST_HZ)
        ways = (rails, rails.reversed()) if self.tested_from_both_ends else (rails,)
        return min(abs(way.input_ohm(_TEST_END_OHM)) for way in ways)


def _divided(load_ohm: float, series_ohm: float) -> float:
    return load_ohm / (load_ohm + series_ohm)


@dataclass(frozen=True)
class _Transformer:
    ratio: float
    load_ohm: complex
    winding_ohm: float = 0
    magnetising_ohm: float = 2000

    @property
    def input_ohm(self) -> complex:
        return 1 / (1 / self.magnetising_ohm + self.ratio**2 / (self.winding_ohm + self.load_ohm))

    def output_v(self, input_v: complex) -> complex:
        return input_v * self.ratio * self.load_ohm / (self.winding_ohm + self.load_ohm)
