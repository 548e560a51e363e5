"""All the lemmas of a model, each under a name of its own."""

from __future__ import annotations

from collections.abc import Iterator

from leverframe.crossing.proof.lemmas import departures, hiding, phases, road, trains
from leverframe.crossing.proof.lemmas.view import View
from leverframe.crossing.proof.model import Model
from leverframe.crossing.proof.properties import Statement, implies


def lemmas(model: Model) -> Iterator[Statement]:
    for name, doc, holds in road.lemmas(model):
        yield Statement(name, holds, doc)
    for number, prefix in enumerate(model.logic.settings.prefixes):
        for n in (0, 1):
            v, o = View(model, number, n), View(model, number, 1 - n)
            running = v.railway.started & v.railway.within_model
            of_trains = (
                *trains.lemmas(v, o),
                *phases.lemmas(v, o),
                *departures.lemmas(v, o),
                *hiding.lemmas(v, o),
            )
            for name, doc, holds in (
                *road.of_a_side(v),
                *((name, doc, implies(running, holds)) for name, doc, holds in of_trains),
            ):
                place = f"track {number + 1}, side {n + 1}"
                yield Statement(f"{prefix}{name}_{n + 1}", holds, f"{place}: {doc}", side=2 * number + n)
