"""What a case pack or a minimum order is counted in, by its header or its cell."""

import re

from dms_core.sheets import (
    Cell,
    is_blank,
    read_numeral,
    snake_case,
    without_accents,
    wording,
)

#: The measure of what is no count of units or of packs, such as money, kg or ml.
OTHER = "other"
_MEASURES = {
    word: measure
    for measure, words in {
        "": "unit units pc pcs pce piece pieces ea each st stk stuck stuks uds unidades unites pz pezzi"
        " szt шт 个 件 個 개",
        "case": "case cases cs carton cartons ctn ctns box boxes karton kartons caja cajas caixa caixas colis"
        " cartone cartoni doos vpe ve 箱 ケース 박스",
        "pack": "pack packs pk",
        "pallet": "pallet pallets plt palette paletten palettes palet palets 托",
        "dozen": "dozen dozens doz dz dutzend",
    }.items()
    for word in words.split()
}
_COUNTED = re.compile(r"(-?\d[\d.,' ]*?)\s*-?\s*([^\d\s.,'-]\D*)")
_CASE_OF = re.compile(r"(\D+?)\s*(?:of|de|à|a|zu|/)?\s*(\d+)")
_NONE = re.compile(r"(?i)no|no (moq|min\w*)\.?|keine?|nil")
_CONTENTS = re.compile(r"(?i)m?l|[cd]l|ltr|lit(re|er)s?|(fl\.? ?)?oz|gal|[mk]?g|gr|lbs?|[cm]?m")


def measure_of(word: str) -> str:
    """Empty for single units; else "case", "pack", "pallet", "dozen" or `OTHER`."""
    return _MEASURES.get(without_accents(word.casefold()).strip(". "), _MEASURES.get(word, OTHER))


def is_contents(text: str) -> bool:
    """Whether it is a unit such as ml or g, in which a package's contents are given."""
    return bool(_CONTENTS.fullmatch(text.strip(". ")))


def size_in(cell: Cell, is_pack: bool) -> tuple[Cell, str | None]:
    """The cell's number and its measure; None where it names none. Words alone are `OTHER`."""
    if not isinstance(cell, str):
        return cell, None
    if is_blank(cell) or _NONE.fullmatch(cell):
        return "", None
    if (numeral := read_numeral(cell)) and not numeral.unit:
        return cell, OTHER if numeral.currency else None
    if (found := _COUNTED.fullmatch(cell)) and read_numeral(found[1]) and not wording(found[2]).currency:
        words = snake_case(found[2].replace("/", " per ").replace("%", " percent ")).split("_")
        counted = words[: words.index("per")] if "per" in words else words
        of = {measure_of(word) for word in words[len(counted) + 1 :]}
        # 12 per case, 12 ct and a 12-pack all hold twelve.
        if is_pack and of <= {"case", "pack"} and counted in ([], ["ct"], ["count"], ["pack"], ["pk"]):
            return found[1], ""
        if len(counted) == 1 and of <= ({"case", "pack"} if is_pack else set()):
            return found[1], measure_of(counted[0])
    if is_pack and (found := _CASE_OF.fullmatch(cell)) and measure_of(found[1]) in ("case", "pack"):
        return found[2], ""
    return cell, OTHER
