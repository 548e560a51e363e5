"""A crossing as its file describes it. Numbers are exact, so that a length which is just enough passes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from leverframe.common.findings import NOWHERE, Finding, Place
from leverframe.common.results import Source

KMH_PER_M_S = Fraction(18, 5)


@dataclass(frozen=True)
class Crossing:
    name: str
    line_speed_kmh: Fraction
    acceleration_m_s2: Fraction
    #: None if no rule keeps a train from coming straight back.
    turnaround_s: Fraction | None
    #: The block and the inner section are measured from the edge of the road.
    block_m: Fraction
    outer_m: Fraction
    inner_m: Fraction
    sensor_spacing_m: Fraction
    crossing_length_m: Fraction
    vehicle_length_m: Fraction
    distance_to_barrier_m: Fraction
    vehicle_speed_kmh: Fraction
    reaction_s: Fraction
    guarantee_s: Fraction
    confirm_clear_s: Fraction
    barrier_delay_s: Fraction
    barrier_fall_s: Fraction
    barrier_rise_s: Fraction
    clock_mhz: Fraction
    longest_closure_s: Fraction = Fraction(600)
    #: None if the file states none.
    least_open_s: Fraction | None = None
    tracks: int = 1
    fail_safe: bool = False
    barrier_detection: bool = False
    lamp_proving: bool = False
    places: Mapping[str, Place] = field(default_factory=dict, compare=False)
    findings: tuple[Finding, ...] = ()
    sources: tuple[Source, ...] = ()

    def place(self, attribute: str) -> Place:
        return self.places.get(attribute, NOWHERE)

    @property
    def clock_hz(self) -> int:
        return round(self.clock_mhz * 1_000_000)

    @property
    def line_speed_m_s(self) -> Fraction:
        return self.line_speed_kmh / KMH_PER_M_S

    @property
    def approach_m(self) -> Fraction:
        return self.outer_m + self.inner_m

    @property
    def near_sensor_m(self) -> Fraction:
        return self.approach_m + self.sensor_spacing_m

    @property
    def far_sensor_m(self) -> Fraction:
        return self.near_sensor_m + self.sensor_spacing_m

    @property
    def run_in_m(self) -> Fraction:
        """From the end of the block section to the further wheel sensor."""
        return max(self.block_m - self.far_sensor_m, Fraction(0))

    @property
    def clearance_s(self) -> Fraction:
        """T1: how long the slowest and longest road vehicle takes to get clear."""
        path_m = self.crossing_length_m + self.vehicle_length_m + self.distance_to_barrier_m
        return path_m * KMH_PER_M_S / self.vehicle_speed_kmh

    @property
    def lead_s(self) -> Fraction:
        """T1 + T3: how long before a train the lights must start."""
        return self.clearance_s + self.guarantee_s

    @property
    def warning_s(self) -> Fraction:
        """Ti = T1 + T2 + T3."""
        return self.lead_s + self.reaction_s

    @property
    def approach_needed_m(self) -> Fraction:
        """Lp."""
        return self.line_speed_m_s * self.warning_s

    @property
    def speed_allowed_kmh(self) -> Fraction:
        return self.approach_m / self.warning_s * KMH_PER_M_S
