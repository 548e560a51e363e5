"""Which column a heading names, in English, German, French, Russian, Ukrainian, Chinese or Japanese.

A heading is taken apart into words, and each word into what it is about. Every word must be known: so
`Track circuits required clear` is `sections`, and `Tracks occupied` is nothing.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container
from functools import lru_cache

from leverframe.station.design.layout import Lie
from leverframe.station.readers.sheet.notation import MARK
from leverframe.station.readers.table_draft import COLUMNS, LIE_COLUMNS

#: Each column of points may also come as two, one for each lie.
BY_LIE = {f"{column} {lie}": (column, lie) for column in LIE_COLUMNS for lie in Lie}
TIME_COLUMNS = ("approach release", "overlap release")
#: One column for several, whose entries are told apart by what they name.
MIXED = {
    "flank": ("flank points", "flank signals", "flank sections"),
    "overlap": ("overlap sections", "overlap points"),
}
#: Names signals, and so every route that starts from them.
OPPOSING_SIGNALS = "conflicting signals"
ALL_COLUMNS = ("route", *COLUMNS, "class", *TIME_COLUMNS, *BY_LIE, *MIXED, OPPOSING_SIGNALS)
#: A vague heading stands for a column only if no other does.
FALLBACKS = {
    **dict.fromkeys(("~route number", "~name", "~number"), "route"),
    **dict.fromkeys(("~from", "~signal"), "entry"),
    **dict.fromkeys(("~to", "~destination"), "exit"),
    "~track": "sections",
    "~type": "class",
    **{f"~{lie}": f"points {lie}" for lie in Lie},
}
#: Those whose column, if it is not read, may still hold locking.
_NEEDED = {"~signal", *(f"~{lie}" for lie in Lie)}

#: What each stem is about. `_` is about nothing.
_STEMS = {
    "route": "route rte routeid fahrstraße fahrstrasse zugstraße zugfahrstraße fahrweg fstr "
    "itinéraire itin маршрут 进路 進路 ルート",
    "name": "name id ident identity identifier label designation ref reference code bezeichnung bez nom désignation "
    "libellé repère литер літер наименовани названи обозначени имя назв найменуванн позначенн 名称 名稱 名",
    "number": "no nr srno slno num number nummer lfd numéro номер пп 号 號 号码 编号 編號 序号 番号",
    "signal": "signal signaux sig markerboard marker board светофор сигнал світлофор 信号 信号机 信號 信號機 信号機",
    "entry": "entry entrance entrypoint startpoint start starting origin source src begin beginning anfang origine "
    "départ début 出発点 entrée начал начальн входн початок початк початков вхідн 始端 起点 起點 起始 始点 発点 入口",
    "exit": "exit exitpoint endpoint end ending terminating finish ziel ende fin sortie arrivée extrémité конец "
    "конц конечн выходн кінець 终止 кінц кінцев вихідн 终端 終端 终点 終點 終点 着点 出口",
    "from": "from von depuis от від 从 自",
    "to": "to upto nach bis vers до 到 至",
    "destination": "destination dest dst target",
    "section": "section tracks trackcircuit circuit cct tc tds tvd tvds tvp detection traindetection "
    "axlecounter segment achszähl canton abschnitt freimeldung freimeldeabschnitt gfm gleisstromkreis "
    "gleise zone cdv секци секці участок участк "
    "ділянк цеп кол рц 区段 區段 区間 轨道电路 軌道電路 軌道回路",
    "track": "track path block gleis voie рельсов рейков путев колійн изолированн ізольован 轨道 軌道",
    "point": "point pts pointmachine switch turnout weiche aiguille aiguillage appareil adv стрелк стрелочн "
    "стрілочн перевод стрелок стрілк стрілок 道岔 転てつ器 転てつ機 転轍器 転轍機 分岐器 ポイント",
    "crossing": "crossing levelcrossing gradecrossing lx lc bahnübergang bahnübergänge bü passageàniveau "
    "passagesàniveau pn переезд переїзд 道口 平交道 踏切",
    "class": "class klasse",
    "type": "type kind category art typ classe catégorie nature тип вид род категори категорі 类型 类别 "
    "類型 性质 種別 種類",
    "flank": "flank flanke flanc foul fouling негабаритн 侵限 超限 охранн охоронн 防护 侧防 侧面 側面 防護",
    "protection": "protection protecting protective schutz",
    "overlap": "overlap overrun durchrutschweg dweg glissement перекрыти защитн захисн 保护 保護 延续 過走 "
    "過走防護 過走余裕",
    "approach": "approach annäherung anrück approche приближени наближенн предмаршрутн 接近",
    "conflict": "conflict conflicting opposing opposed incompatible excluded exclusion hostile routeslocked "
    "excludes exclusive blockedroutes blocksroutes mutualblocking lockedout locksout routeslockedout "
    "lockedoutroutes interlockedwith interlockedroutes routesnotset incompatibilities interdit несовместим "
    "несумісн конфликт конфлікт 鎖錠進路 "
    "locksroutes lockedroutes feindlich ausschluss ausschlüsse ausgeschlossen konflikt gegen conflit "
    "incompatibilité antagoniste враждебн враждебност ворож ворожіст 敌对 敵對 敵対 冲突 抵触 迎面 競合 支障 "
    "対向",
    "via": "via intermediate über zwischen intermédiaire через промежуточн проміжн 经由 経由",
    "normal": "normal n plus grundstellung нормальн плюс плюсов 定位",
    "reverse": "reverse reversed r rev minus renversé минус минусов мінус мінусов переведенн 反位",
    "stop": "danger atstop red halt fermé закрыт закрит",
    "release": "release releasing auflösung auflöse libération destruction размыкани розмиканн 解锁 解鎖 "
    "解錠",
    "time": "time timer delay zeit verzögerung temporisation délai temps время выдержк час витримк 时间 "
    "延时 時間 時素",
    "need": "require required needed clear free vacant unoccupied proved proven set lock locked locking "
    "called controlled controlling vacancy state freizumeldend befahren контролируем 状态 "
    "detected position lie setting held closed list frei lage stellung verschluss verschlossen libre "
    "enclenché enclenchement свободн свободност вільн вільніст положени положенн замыкани замиканн контрол "
    "ходов 空闲 位置 锁闭 检查 鎖錠",
    "_": "with by of the and or in at be tobe must mutually order move movement fahrt s sec second level "
    "der des und im zu de du des "
    "la le les d l à en 及 et и і та в по с 的 の 秒",
}
_WORD = re.compile(r"[^\W_]+")
_ENDING = re.compile("e?[sn]|er?|[аяеиіїыуоью]|[иыоеі]?й|[оі]в|ая|[оыи]е|[ыи]х|ого|ом|[ая]ми|и[яи]")
#: Of a column that describes a route, and asks nothing of it.
_DESCRIPTIVE = re.compile(
    r"direction|destination|\bline\b|platform|speed|aspect|indicat|button|length|distance|ahead|next signal|"
    r"control\b|descri|richtung|geschwindigkeit|begriff|taste|länge|\bsens\b|vitesse|longueur|bouton|"
    r"направлен|напрям|скорост|швидк|показан|кнопк|длина|довжин|方向|方面|速度|显示|現示|按钮|てこ|表示|长度"
)


def _folded(text: str) -> str:
    """Without case, and without the accents that capitals and hurried typing lose."""
    text = unicodedata.normalize("NFKD", text.casefold().replace("№", " no ").replace("n°", " no "))
    text = unicodedata.normalize("NFC", re.sub("(?<=[a-zе])[\u0300-\u036f]", "", text))
    return text.replace("ae", "a").replace("oe", "o").replace("ue", "u")


_ABOUT = {_folded(stem): about for about, stems in _STEMS.items() for stem in stems.split()}


@lru_cache(maxsize=4096)
def _about(word: str, is_whole: bool = True) -> frozenset[str] | None:
    """A word may be several stems run together. A short one in an alphabet counts only on its own."""
    for end in range(len(word), 0, -1):
        stem, rest = word[:end], word[end:]
        is_long = len(stem) > 2 or stem > "\u3000"
        if stem not in _ABOUT or not (
            is_long or (is_whole and rest in ("", "s") and len(word) > 2 * bool(rest))
        ):
            continue
        for tail in (rest, *(rest[n:] for n in (1, 2, 3) if _ENDING.fullmatch(rest[:n]))):
            if (others := _about(tail, False) if tail else frozenset()) is not None:
                return others | {_ABOUT[stem]}
    return None


def _topics(heading: str, names: Container[str]) -> set[str] | None:
    """None if any word is unknown. A name in the layout is no preposition, though it be `A` or `DE`."""
    if len(heading) > 100 or any(
        word in names and _about(_folded(word)) == frozenset("_") for word in _WORD.findall(heading)
    ):
        return None
    heading = re.sub(r"^[0-9]{1,2}[.)] ", "", heading)  # a form's own number for the column
    heading = re.sub(r"^#|(?<= )#", " no ", heading).replace("п/п", "")
    heading = re.sub(r"(?i)\b(to|axle) (be|counter)", r"\1\2", heading)
    text = re.sub(
        r"(?<=[\s(])[+]\)?$",
        " plus",
        re.sub(r"(?<=[\s(])[-−–]\)?$", " minus", _folded(MARK.sub(" ", heading))),
    )
    words = _WORD.findall(text)
    if joined := words and _about("".join(words)):
        return set(joined) - {"_"}
    topics = [_about(word) for word in words]
    return {topic for each in topics for topic in each or ()} - {"_"} if all(topics) else None


#: By what a heading is about, less the words that only label or ask.
_COLUMNS = {
    frozenset(about.split()): column
    for column, abouts in {
        "entry": "entry, entry signal, from signal, entry from, entry from signal",
        "exit": "exit, exit signal, to signal, destination signal, exit destination, exit to, exit to signal",
        "sections": "section",
        "points": "point",
        "approach": "approach, approach section",
        "conflicts": "conflict",
        "via": "via, via signal",
        "flank": "flank",
        "flank points": "flank point",
        "flank signals": "flank signal, signal stop, signal normal, flank signal stop",
        "flank sections": "flank section",
        "overlap": "overlap",
        "overlap sections": "overlap section",
        "overlap points": "overlap point",
        "level crossings": "crossing",
        "class": "class",
        "approach release": "approach release, approach time, approach release time",
        "overlap release": "overlap release, overlap time, overlap release time",
        OPPOSING_SIGNALS: "conflict signal",
        **{f"~{about}": about for about in ("from", "to", "destination", "signal", "type", *Lie)},
        **{name: f"{column.removesuffix('s')} {lie}" for name, (column, lie) in BY_LIE.items()},
    }.items()
    for about in abouts.split(", ")
}
_OF_ROUTES = {
    frozenset(about.split()): column
    for about, column in {
        **dict.fromkeys(("route", "route name", "route name number"), "route"),
        **dict.fromkeys(("route normal", "route normal need"), "conflicts"),
        **{about: f"~{about}" for about in ("route number", "name", "number", "track")},
        "track number": "",
        "track name": "",
    }.items()
}
#: Headings that mean something else as part of another.
_WHOLE = {"de": "~from", "à": "~to", "item": "~number", "始端按钮": "~from", "终端按钮": "~to"}


def column_of(heading: str, names: Container[str] = ()) -> str | None:
    """One of `ALL_COLUMNS` or of `FALLBACKS`. `names` are the layout's."""
    if heading not in names and (whole := _WHOLE.get(heading.strip().casefold())):
        return whole
    topics = _topics(heading, names)
    if not topics:
        return None
    if frozenset(topics) in _OF_ROUTES:
        return _OF_ROUTES[frozenset(topics)] or None
    if topics >= {"signal", "need"} and topics <= {"signal", "need", "name", "number"}:
        return None  # `Signals required` may be those that are held at stop, or those that are cleared
    if topics >= {"section", "point"} and re.search("стр[еі]лоч", heading.casefold()):
        topics.remove("point")  # a section that holds points
    if "track" in topics:
        topics = topics - {"track"} | ({"section"} - topics if "point" not in topics else set())
    if "protection" in topics:
        topics = topics - {"protection"} | (
            {"flank"} if topics.isdisjoint(("overlap", "crossing")) else set()
        )
    if topics >= set(Lie):
        topics -= set(Lie)
    return _COLUMNS.get(frozenset(topics - {"route", "name", "number", "need"}))


def is_descriptive(heading: str) -> bool:
    return bool(_DESCRIPTIVE.search(heading.casefold())) or column_of(heading) in FALLBACKS.keys() - _NEEDED


def only_asks(heading: str) -> bool:
    """Such as `Requires`, above other headings."""
    return _topics(heading, ()) == {"need"}


def is_about_lies(heading: str) -> bool:
    """Such as `Position`, beside a column of points."""
    return bool(
        re.fullmatch(r"(?i)position|lie|setting|state|lage|stellung|положени[ея]|положення|位置", heading)
    )


def is_about_release(heading: str) -> bool:
    return any("release" in (_about(word) or ()) for word in _WORD.findall(_folded(heading)))
