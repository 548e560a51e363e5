"""A synthetic PlanPro file: a line from the west, a point W1, a main track to the east and a siding with a derailer."""


def values(**fields):
    """A nested mapping as PlanPro writes it. A list repeats its tag."""
    parts = []
    for name, each in fields.items():
        for one in each if isinstance(each, list) else [each]:
            parts.append(
                f"<{name}>{values(**one) if isinstance(one, dict) else f'<Wert>{one}</Wert>'}</{name}>"
            )
    return "".join(parts)


def edge(a, b, length_m):
    general = {"TOP_Anschluss_A": a[1], "TOP_Anschluss_B": b[1], "TOP_Laenge": length_m}
    return "TOP_Kante", {"ID_TOP_Knoten_A": a[0], "ID_TOP_Knoten_B": b[0], "TOP_Kante_Allg": general}


def at(*places):
    return {
        "Punkt_Objekt_TOP_Kante": [
            {"ID_TOP_Kante": e, "Abstand": m, "Wirkrichtung": way} for e, m, way in places
        ]
    }


def over(*stretches):
    return {
        "Bereich_Objekt_Teilbereich": [
            {"ID_TOP_Kante": e, "Begrenzung_A": a, "Begrenzung_B": b} for e, a, b in stretches
        ]
    }


def named(name):
    return {"Bezeichnung": {"Bezeichnung_Tabelle": name}}


def signal(name, kind, *place):
    return {
        name: (
            "Signal",
            {**named(name), **at(place), "Signal_Real": {"Signal_Real_Aktiv_Schirm": {"Signal_Art": kind}}},
        )
    }


def fictitious(name, function, *place):
    return {
        name: (
            "Signal",
            {**named(name), **at(place), "Signal_Fiktiv": {"Fiktives_Signal_Funktion": function}},
        )
    }


def section(name, *stretches):
    return {
        name: ("Gleis_Abschnitt", {**named(name), **over(*stretches)}),
        f"fma-{name}": ("FMA_Anlage", {"ID_Gleis_Abschnitt": name}),
    }


def element(name, how="elektrisch_ferngestellt"):
    return {name: ("W_Kr_Gsp_Element", {**named(name), "W_Kr_Gsp_Element_Allg": {"W_Kr_Gsp_Stellart": how}})}


def blades(name, left, right):
    speeds = {"Geschwindigkeit_L": 40, "Geschwindigkeit_R": 100}
    return "W_Kr_Gsp_Komponente", {
        **at((*left, "beide"), (*right, "beide")),
        "ID_W_Kr_Gsp_Element": name,
        "Zungenpaar": speeds,
    }


def way(start, target, *stretches):
    return "Fstr_Fahrweg", {**over(*stretches), "ID_Start": start, "ID_Ziel": target}


def route(name, kind, start, target, *stretches, **more):
    general = {"Fstr_Art": kind, "Fstr_Bedienstring": name}
    return {
        name: (
            "Fstr_Zug_Rangier",
            {"Fstr_Zug_Rangier_Allg": general, "ID_Fstr_Fahrweg": f"way-{name}", **more},
        ),
        f"way-{name}": way(start, target, *stretches),
    }


def flank(point, side, **protection):
    return "Fla_Schutz", {
        "Fla_Schutz_Anforderer": {"Fahrt_Ueber": side, "ID_Anforderer_Element": point},
        **protection,
    }


def knot(name, x, y):
    point = {"ID_GEO_Knoten": f"geo-{name}", "GEO_Punkt_Allg": {"GK_X": x, "GK_Y": y}}
    return {name: ("TOP_Knoten", {"ID_GEO_Knoten": f"geo-{name}"}), f"point-{name}": ("GEO_Punkt", point)}


def junction():
    return {
        **knot("k0", 0, 0) | knot("k1", 2000, 0) | knot("k2", 5000, 0) | knot("k3", 2300, 10),
        "west": edge(("k0", "Ende"), ("k1", "Spitze"), 2000),
        "main": edge(("k1", "Rechts"), ("k2", "Ende"), 3000),
        "siding": edge(("k3", "Ende"), ("k1", "Links"), 300),
        **element("W1"),
        **element("W2"),
        "blades": blades("W1", ("siding", 300), ("main", 0)),
        "shoe": (
            "W_Kr_Gsp_Komponente",
            {**at(("siding", 260, "in")), "ID_W_Kr_Gsp_Element": "W2", "Entgleisungsschuh": {}},
        ),
        "buffer": ("Gleis_Abschluss", at(("siding", 0, "gegen"))),
        **signal("Va", "Vorsignal", "west", 800, "in"),
        **signal("A", "Mehrabschnittssignal", "west", 1800, "in"),
        **signal("N", "Hauptsignal", "main", 700, "in"),
        **signal("P", "Hauptsperrsignal", "main", 100, "gegen"),
        **signal("L", "Sperrsignal", "siding", 240, "in"),
        **signal("F", "Hauptsignal", "main", 900, "gegen"),
        **fictitious("East", "Zug_Ziel_Strecke", "main", 850, "in"),
        **fictitious("End", "Rangier_Start_Ziel_ohne_Signal", "siding", 0, "gegen"),
        **section("B1", ("west", 0, 1800)),
        **section("W1G", ("west", 1800, 2000), ("main", 0, 100), ("siding", 240, 300)),
        **section("G1", ("main", 100.02, 700)),
        **section("G2", ("main", 699, 900)),
        **section("G5", ("siding", 0, 240)),
        **route(
            "A.N",
            "ZR",
            "A",
            "N",
            ("main", 0, 700),
            ("west", 1800, 2000),
            Fstr_Zug={"Fstr_Zug_DWeg": {"ID_Fstr_DWeg": "D"}},
        ),
        **route("N.East", "ZR", "N", "East", ("main", 700, 850)),
        **route("A-End", "RR", "A", "End", ("west", 1800, 2000), ("siding", 0, 300)),
        "D": (
            "Fstr_DWeg",
            {
                "ID_Fstr_Fahrweg": "way-D",
                "ID_FMA_Anlage_Freimeldung": "fma-G2",
                "Fstr_DWeg_Spezifisch": {"Aufloesung_Verzoegerung": 58},
            },
        ),
        "way-D": way("N", "F", ("main", 700, 900)),
        "flank": flank("W1", "rechts", Fla_Schutz_W_Gsp={"ID_Fla_W_Gsp_Element": "W2"}),
        "road": ("BUE_Anlage", named("BÜ 1")),
        "area": ("BUE_Gleisbezogener_Gefahrraum", {**over(("main", 400, 410)), "ID_BUE_Anlage": "road"}),
        "on": ("BUE_Einschaltung", {"BUE_Funktionsueberwachung": "Hp"}),
        "tie": (
            "BUE_Einschaltung_Zuordnung",
            {"ID_BUE_Einschaltung": "on", "ID_BUE_Gleisbez_Gefahrraum": "area"},
        ),
        "cover": ("BUE_Deckendes_Signal_Zuordnung", {"ID_BUE_Einschaltung": "on", "ID_Signal": "A"}),
    }


def plan(objects, before=None):
    def state(name, held):
        lines = "\n".join(
            values(**{kind: {"Identitaet": key, **fields}}) for key, (kind, fields) in held.items()
        )
        return f"<LST_Zustand_{name}><Container>\n{lines}\n</Container></LST_Zustand_{name}>"

    return (
        '<p:PlanPro_Schnittstelle xmlns:p="http://www.plan-pro.org/modell/PlanPro/1.9.0.2"><LST_Planung><Fachdaten>'
        f"<Ausgabe_Fachdaten>{state('Start', before or {})}{state('Ziel', objects)}</Ausgabe_Fachdaten>"
        "</Fachdaten></LST_Planung></p:PlanPro_Schnittstelle>"
    )
