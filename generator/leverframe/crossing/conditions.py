"""What a crossing's proof rests on, and who answers for each part."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from leverframe.common.conditions import Condition, Party, Status
from leverframe.common.findings import Finding
from leverframe.crossing.cosimulation.breaches import breaches, outcome
from leverframe.crossing.cosimulation.imitator import Scenario
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.design.timing import LONGEST_AXLE_GAP_M, limits_of, relay_delay_s, run_up_m

INSTALLER, MAINTAINER, OPERATOR = Party.INSTALLER, Party.MAINTAINER, Party.OPERATOR


def conditions(crossing: Crossing, findings: Sequence[Finding]) -> tuple[Condition, ...]:
    # Trains cannot be run over a speed unit that is not within its block section.
    runnable = all(finding.code != "block-too-short" for finding in findings)
    runs = breaches(crossing) if runnable else {}
    return (*_of_physics(crossing, runs), *_of_the_figures(crossing, findings), *_of_the_equipment(crossing))


def _of_physics(c: Crossing, runs: Mapping[str, Scenario]) -> Iterator[Condition]:
    delay_s = float(relay_delay_s(c))

    def forced(party: Party, run: str, text: str, reason: str) -> Condition:
        shown = outcome(c, runs[run]) if runs else ""
        return Condition(text, Status.OPEN, party, f"{reason} {shown}".strip())

    yield forced(
        OPERATOR,
        "speed",
        f"No train exceeds {float(c.line_speed_kmh):g} km/h, and its speed towards the road never grows by "
        f"more than {float(c.acceleration_m_s2):g} m/s in a second. It may brake, stop and reverse anywhere.",
        "The approach is only so long.",
    )
    if c.turnaround_s and limits_of(c).turnaround:
        yield forced(
            OPERATOR,
            "turnaround",
            f"A train that has passed the road does not come back onto it within {float(c.turnaround_s):g} s.",
            "The road opens behind a train that is still in the outer section. Without `turnaround` it does not, "
            "and this is not needed.",
        )
    else:
        yield Condition("The road stays closed until a train has left the block section.", Status.ENFORCED)
    yield forced(
        MAINTAINER,
        "faults",
        "From one power-up to the next, at most one part of a track is ever at fault: one relay that shows anything "
        "at any time, one wheel sensor that does, a speed unit whose sensors both stick, or rails that hide a train.",
        "Each place is watched twice, and no more. A fault that has ended may still have misled the controller.",
    )
    yield forced(
        OPERATOR,
        "block",
        "Something other than the rail signal protects a train that is in a block section and outside the "
        "approach, while that section's relay or rails fail to show it. The road is protected even then.",
        "Only the block relay shows a train there, and its false clear looks like the train's leaving.",
    )
    yield forced(
        OPERATOR,
        "company",
        "The rails hide only the train that came in last, from every relay, once, and for any time, after its block "
        "relay has shown it. It has shared no block section, and from when it came in until it is shown again no "
        "other train moves towards the road. Trains and vehicles come onto the track only at the block's ends.",
        "The inputs do not count axles, so two trains in one section look like one. With any other fault, any "
        "number of trains may share a block section.",
    )
    yield forced(
        MAINTAINER,
        "reset",
        "The rails do not hide a train that was in a block section at a reset or at power-up, however long before.",
        "A reset strikes every train off the books, so reset only when the track is empty.",
    )
    yield forced(
        INSTALLER,
        "relays",
        f"A sound relay shows each train that enters its section, and the end of it, within {delay_s:g} s, of which "
        "the filter and the wait for a scan take up to 0.06 s. The delays need not be equal. A train on the road "
        "occupies RCA1, RCA2, RCT2 and RCT3. A block relay picks up between one train's leaving by the end of its "
        "section and another's coming in there.",
        "When the speed unit has failed, the outer relay starts the warning.",
    )
    yield Condition(
        "A sound wheel sensor, with its filter, hears each end of a train within 40 ms, and the two of a unit within "
        "1 ms of each other. It hears a second wheel before a train has reached the inner section.",
        party=INSTALLER,
        detail=f"A train begins at its first wheel, and its wheels are at most {LONGEST_AXLE_GAP_M} m apart. "
        "The filter takes up to 2 ms of the first figure, and 0.5 ms of the second.",
    )


def _of_the_figures(c: Crossing, findings: Sequence[Finding]) -> Iterator[Condition]:
    errors = {finding.code: finding.message for finding in findings}
    run_up = run_up_m(c)
    if c.approach_m < run_up:  # `check` gives only the first of the two faults of a short approach
        errors.setdefault("run-up-too-short", f"It needs an approach of {float(run_up):.4g} m.")
    for code, text, detail in (
        (
            "approach-too-short",
            "At the line speed, the approach gives the whole warning time.",
            f"It is {float(c.approach_m):g} m long, and {float(c.approach_needed_m):.5g} m are needed.",
        ),
        (
            "block-too-short",
            "The block relay shows a train before the speed unit does.",
            f"A train needs {float(c.run_in_m / c.line_speed_m_s):.3g} s between them.",
        ),
        (
            "run-up-too-short",
            "A hidden train that stands over a speed unit counts as in the approach only from its next wheel at the "
            "nearer sensor, and that leaves it its whole warning.",
            f"Until then the road may open and its signal clear. It needs an approach of {float(run_up):.4g} m.",
        ),
    ):
        status = Status.REFUTED if code in errors else Status.CHECKED
        yield Condition(text, status, INSTALLER, errors.get(code, detail))


def _of_the_equipment(c: Crossing) -> Iterator[Condition]:
    rise = f"rise within {float(c.barrier_rise_s):g} s"
    if c.barrier_detection:
        text = f"`barriers_down` is 1 only when all the barriers are down, and they {rise}."
        yield Condition(text, party=MAINTAINER, detail="One that does not fall stops the trains.")
    else:
        text = f"The barriers follow KUZP. They fall within {float(c.barrier_fall_s):g} s, and {rise}."
        detail = "With `barrier_detection`, one that does not fall would stop the trains."
        yield Condition(text, party=MAINTAINER, detail=detail)
    if c.lamp_proving:
        text = "A road light that draws current is lit, and the bell works."
        yield Condition(text, party=MAINTAINER, detail="A dark light stops the trains.")
    else:
        detail = "With `lamp_proving`, a dark light would stop the trains."
        yield Condition("The lights and the bell work.", party=MAINTAINER, detail=detail)
    if c.fail_safe:
        text = (
            "An output that nothing drives is pulled to 0, and a watchdog cuts the outputs if `alive` stops."
        )
        detail = "The road is then closed, as the proof takes it to be before power-up."
    else:
        text = (
            "While the controller has no power, or `alive` stands still, other equipment closes the road and "
            "holds the signals at red. Every output wire is supervised."
        )
        detail = "At 0 the outputs mean that the road is open. With `outputs: fail-safe` they would close it."
    yield Condition(text, party=INSTALLER, detail=detail)
    yield Condition(
        "The obstacle sensors show an obstacle for as long as it is there, and do not show trains.",
        party=INSTALLER,
    )
    yield Condition(
        "The hardware runs the logic faithfully, at 25 scans a second.",
        party=INSTALLER,
        detail="The synchronisers, filters, dividers and flasher round the logic are tested and not proved, as is "
        "the response to a flipped register.",
    )
