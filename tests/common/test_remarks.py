from leverframe.common.findings import Finding, Severity
from leverframe.common.remarks import by_cause


def error(message, *routes, code="code"):
    return Finding(code, Severity.ERROR, message, "Mend it.", routes=routes)


def test_what_repeats_for_many_routes_is_one_finding():
    same = [error(f"Route R{n} omits T1.", f"R{n}") for n in range(100)]
    other = error("Route R0 omits T2.", "R0")
    merged, kept = by_cause([*same[:50], other, *same[50:]])
    assert merged.message.startswith("Route R0 omits T1. The same goes for R1, R2, ")
    assert (merged.message.endswith("R98 and R99."), len(merged.routes), kept) == (True, 100, other)


def test_one_route_that_is_at_odds_with_many_is_one_finding():
    (merged,) = by_cause([error("A and X clash.", "A", "X"), *(error("", "X", name) for name in "BCDE")])
    assert merged.message == "A and X clash. The same goes for X with B, C, D and E."


def test_a_few_alike_and_those_of_no_route_stay_apart():
    findings = [*(error(f"Route {name} omits T1.", name) for name in "ABC"), *[error("No route.")] * 5]
    assert by_cause(findings) == findings
