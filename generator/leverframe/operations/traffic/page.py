"""A traffic result as one page, with each trace played on the track diagram."""

from __future__ import annotations

from leverframe.common.templating import render
from leverframe.operations.traffic import summary
from leverframe.operations.traffic.result import TrafficResult
from leverframe.station.design.layout import Layout
from leverframe.station.diagram import draw


def page(result: TrafficResult, layout: Layout) -> str:
    broken = [each for each in result.properties if each.trace]
    return render(
        "traffic/report.html.j2",
        result=result,
        summary=summary,
        diagram=draw(layout, result.name),
        broken=broken,
        traces=[[step.to_json() for step in each.trace] for each in broken],
    )
