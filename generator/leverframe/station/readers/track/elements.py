"""The lengths, speeds, gradients and drawing of the elements that nodes and plain track become."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from leverframe.station.design.layout import PORTS, Element
from leverframe.station.readers.track.chains import Chain
from leverframe.station.readers.track.plan import Node, Pin, Track
from leverframe.station.readers.track.profile import rounded
from leverframe.station.readers.track.sections import Piece


def tracks_in(piece: Piece) -> list[Track]:
    """The source's tracks within a piece, the one with the greatest share first."""
    shares = {
        span.track: min(span.to_m, piece.to_m) - max(span.from_m, piece.from_m) for span in piece.chain.spans
    }
    return sorted((track for track, share in shares.items() if share > 0), key=lambda track: -shares[track])


def plain_track(blank: Element, piece: Piece) -> Iterator[Element]:
    """An element for each part of the piece that has one speed, in order."""
    tracks, whole = tracks_in(piece), piece.chain.profile.between(piece.from_m, piece.to_m)
    measured = all(track.measured for track in tracks)
    for from_m, to_m, speed_kmh in whole.by_speed(piece.to_m - piece.from_m):
        part = whole.between(from_m, to_m)
        ends = zip("12", (*part.stakes[:1], *part.stakes[-1:]), strict=False)
        yield replace(
            blank,
            length_m=round(to_m - from_m, 3) if measured else None,
            speed_kmh=speed_kmh,
            gradient_permille=part.mean_gradient(to_m - from_m),
            drawn={port: rounded(stake.point) for port, stake in ends},
            bends=part.bends(),
            place=tracks[0].place,
        )


def junction(blank: Element, node: Node, leading: Mapping[Pin, tuple[Chain, float]]) -> Element:
    """`leading` has the chain at each pin, and the pin's place along it."""
    ends = {port: leading[Pin(node, port)] for port in PORTS[node.kind]}
    found = {
        port: node.drawn.get(port) or chain.profile.point_at(at_m) for port, (chain, at_m) in ends.items()
    }
    known = {port: rounded(point) for port, point in found.items() if point}
    speeds = [
        speed.value
        for chain, at_m in ends.values()
        for speed in chain.profile.speeds_kmh
        if speed.share_m(at_m - 1, at_m + 1)
    ]
    return replace(
        blank,
        kind=node.kind,
        length_m=node.length_m,
        speed_kmh=node.speed_kmh or max(speeds, default=None),
        drawn={port: known.get(port, next(iter(known.values()))) for port in ends} if known else {},
        place=node.place,
        flank_waived=node.flank_waived,
    )
