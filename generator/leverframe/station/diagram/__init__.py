"""The track diagram, traced from the source's own diagram if it has one, and otherwise drawn as a scheme plan.

`draw(layout)` gives one SVG. `draw_strips(layout)` gives the same as one SVG for each strip of a folded
line, so that a page can break between them. Names in both are escaped. The parts carry these attributes:

    .rail       data-element, data-section, data-ports, and data-lie if it needs one. A rail is part of
                every passage that uses all of its ports.
    .signal     data-signal, as does its name.
    .road       data-crossing.
    text        data-element and data-section, on the names of points and sections.

A page includes `diagram/player.js` in a script, and `diagram/player.css` in its style. Then:

    const diagram = new Leverframe.Diagram(nodeThatHoldsTheSvg);      // which then pans, zooms and has a search
    diagram.paint(picture);     // replaces the last picture; paint({}) is the empty station
    diagram.light(outline);     // a route, as `outline_of` gives it; light(null) puts it out
    diagram.reveal();           // scrolls the node to what has just changed
    new Leverframe.Player(emptyNode, steps, (step, index) => diagram.paint(step.state));

A picture is shaped like `Step.state`, and every key may be left out:

    trains      [{section, head, passages: [{element, from, to}], label}]; `label` is optional, and
                without `passages` the whole section is covered
    occupied, locked, requested, shared, accidents      names of sections (of points too, for accidents)
    paths       [[passage, ...], ...], the track of routes that are set
    points      {name: "normal" | "reverse" | "moving"}; normal if not listed
    signals     {name: aspect}; red if not listed
    open_crossings      names of level crossings
    cut_off     names of points whose drive is cut off
    lamps_out, blocked      names of signals whose red is out, and of those with a route blocked

Steps are `Step.to_json()`: each has `events`. The player makes its own buttons and list, and has
`show(index)`. For clicks, use `event.target.closest("[data-signal]")` and the like.
"""

from __future__ import annotations

from leverframe.station.design.layout import Layout
from leverframe.station.diagram.drawing import strips_of, svg_of
from leverframe.station.diagram.outline import outline_of, passages_of

__all__ = ["draw", "draw_strips", "outline_of", "passages_of"]


def draw(layout: Layout, title: str = "Track diagram") -> str:
    strips = strips_of(layout)
    return svg_of(layout, strips, title, max((strip.width for strip in strips), default=1))


def draw_strips(layout: Layout, title: str = "Track diagram") -> list[str]:
    """All are equally wide, so that they shrink alike."""
    strips = strips_of(layout)
    width = max((strip.width for strip in strips), default=1)
    return [svg_of(layout, [strip], title, width) for strip in strips]
