"""A length of time as people and their systems write it: 60, 8 weeks, 30-45 days, 1M+10D, fortnightly."""

import re
from functools import lru_cache
from typing import NamedTuple

from dms_core.model import Period
from dms_core.sheets import snake_case, without_accents

#: In days. Five working days count as a week.
WORKING_DAY, MONTH = 7 / 5, Period.MONTH.days
_UNITS = {
    word: days
    for days, words in (
        (1 / 86_400, "sec secs second seconds sekunden"),
        (1 / 1440, "mins minute minutes minuten minutos minuti 分钟 分"),
        (1 / 24, "h hr hrs hour hours stunde stunden heure heures hora horas ore uur 小时"),
        (1, "d day days dy tag tage tagen tg jour jours jrs dia dias giorno giorni gg dag dagen dagar dage"),
        (1, "dni dzien dnu gun hari ngay paivaa nap день дня дней дни дн 天 日 일"),
        (WORKING_DAY, "wd workday workdays"),
        (7, "w wk wks week weeks woche wochen wo semaine semaines sem semana semanas settimana settimane"),
        (7, "weken tydzien tygodnie tygodni veckor uger uker hafta неделя недели недель нед 周 週 週間 주"),
        (MONTH, "m mo mos mth mths month months monat monate monaten mois mes meses mese mesi maand maanden"),
        (MONTH, "miesiac miesiace miesiecy ay месяц месяца месяцев мес 月 个月 ヶ月 か月 개월"),
        (365 / 4, "q quarter quarters quartal trimestre kwartaal"),
        (365, "y yr yrs year years annum jahr jahre an ans ano anos anno anni jaar 年"),
    )
    for word in without_accents(words).split()
}
#: The letters of Business Central's date formulas in other languages. They count only after a number.
_LETTERS = {"t": 1, "j": 1, "g": 1, "s": 7, "u": 7, "v": 7}
#: Languages that join the unit to the word before it, as in Produktionstage.
_ENDINGS = {"tage": 1, "dagen": 1, "天数": 1, "日数": 1, "wochen": 7, "weken": 7, "周数": 7, "monate": MONTH}
_RHYTHMS = {
    word: days
    for days, words in (
        (1, "daily taglich quotidien diario giornaliero dagelijks 每天 每日 毎日 매일"),
        (7, "weekly wochentlich hebdomadaire hebdo semanal settimanale wekelijks еженедельно 每周 毎週 매주"),
        (14, "biweekly fortnightly fortnight otherweek zweiwochentlich vierzehntagig quinzaine quincenal"),
        (14, "quinzenal quindicinale tweewekelijks 隔週 격주"),
        (MONTH / 2, "semimonthly"),
        (
            MONTH,
            "monthly monatlich mensuel mensuelle mensual mensal mensile maandelijks",
        ),
        (MONTH, "ежемесячно 每月 毎月 매월"),
        (2 * MONTH, "bimonthly othermonth zweimonatlich bimestriel bimestral bimestrale"),
        (365 / 4, "quarterly quartalsweise vierteljahrlich trimestriel trimestrielle trimestral trimestrale"),
        (365 / 2, "halfyearly semiannual semiannually halbjahrlich semestriel semestral semestrale"),
        (365, "yearly annual annually jahrlich annuel annuelle anual annuale jaarlijks"),
    )
    for word in without_accents(words).split()
}
_WORKING = re.compile(
    r"(work(ing)?|business)[ _.-]*days?|(arbeits|werk)tagen?|werkdagen|jours? ouvr\w+"
    r"|dias (habiles|uteis|laborables)|giorni lavorativi|dni robocz\w+|рабоч\w+ дн\w+|个?工作日|営業日"
)
_IDLE = re.compile(
    r"\b(every|each|alle|jede[nr]?|tou(te)?s les|chaque|(a )?cada|ogni|elke|iedere|about|approx|around"
    r"|circa|ca|up to|calendar)\b\.?|kalender|[<>~≈]|\b(after|from|nach|ab|aro)\b.*|^p(?=\d)|^每(?=\d)"
)
_IN_FIGURES = {"once": "1x", "twice": "2x", "one": "1", "two": "2", "three": "3", "four": "4", "six": "6"}
_NUMBER, _WORD = r"\d{1,9}(?:[.,]\d+)?", r"[^\W\d_]*"
_TERM = re.compile(rf"([-+]?) ?({_NUMBER})[ -]?({_WORD})\.? ?")
_RANGE = re.compile(rf"({_NUMBER}) ?({_WORD}) ?(?:-|–|~|to|bis|a|tot) ?({_NUMBER}) ?({_WORD})\.?")
_TIMES = re.compile(rf"({_NUMBER}) ?(?:(?:x|times|mal) ?(?:per|a|pro|im|/)?|per|pro|/) ?({_WORD})")
_PER = re.compile(rf"(?:\b(?:per|pro|par|por|a|al)[ _]|/ ?)({_WORD})")


class Duration(NamedTuple):
    amount: float
    #: The days in its unit; None for a bare number.
    unit: float | None = None
    #: Whether it is the middle of a range.
    is_range: bool = False


@lru_cache(maxsize=4096)
def read_duration(text: str) -> Duration | None:
    """None for anything else."""
    plain = without_accents(text[:80].casefold()).replace("−", "-")
    plain = _IDLE.sub(" ", _WORKING.sub("wd", re.sub(r"(?<=\d) ?~ ?(?=\d)", "-", plain)))
    plain = " ".join(_IN_FIGURES.get(word, word) for word in plain.split())
    if days := _RHYTHMS.get(re.sub(r"[ -]", "", plain)) or (len(plain) > 2 and _UNITS.get(plain)):
        return Duration(1, days)
    if ends := _RANGE.fullmatch(plain):
        unit = _unit_after_number(ends[4])
        least, most = _number(ends[1]), _number(ends[3])
        if least <= most and ends[2] in ("", ends[4]) and (unit or not ends[4]):
            return Duration((least + most) / 2, unit, is_range=True)
    if (times := _TIMES.fullmatch(plain)) and times[2] in _UNITS and _number(times[1]):
        return Duration(1 / _number(times[1]), _UNITS[times[2]])
    return _sum_of_terms(plain)


def _sum_of_terms(text: str) -> Duration | None:
    terms = _TERM.findall(text)
    if not terms or _TERM.sub("", text):
        return None
    amounts = [-_number(number) if sign == "-" else _number(number) for sign, number, _ in terms]
    units = [_unit_after_number(word) for _, _, word in terms]
    if len(terms) == 1 and (units[0] or not terms[0][2]):
        return Duration(amounts[0], units[0])
    days = [amount * unit for amount, unit in zip(amounts, units, strict=True) if unit]
    return Duration(sum(days), 1) if len(days) == len(terms) else None


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _unit_after_number(word: str) -> float | None:
    """Also as in 14-tägig and 4-weekly."""
    spelled_otherwise = {"tagig": 1, "taglich": 1, "wochig": 7, "min": 1 / 1440}
    return _UNITS.get(word) or _LETTERS.get(word) or spelled_otherwise.get(word) or _RHYTHMS.get(word)


def time_unit(word: str) -> float | None:
    """The days in the unit that this one word names."""
    return _UNITS.get(without_accents(word.casefold()).strip(". "))


def unit_in_header(header: str) -> float | None:
    """The days in the unit of time that a header names."""
    plain = _WORKING.sub(" wd ", without_accents(snake_case(header).replace("_", " ")))
    if re.search(r"(?i)[(\[]min[.)\]]", header):
        return _UNITS["minute"]
    # In a phrase these are words of other languages, as in "délai d'appro".
    words = [word for word in plain.split() if word not in ("d", "y", "an", "m", "q", "h")]
    words += re.findall(r"[(\[](\w)[)\]]", header.casefold())
    named = (
        _UNITS.get(word) or next((_ENDINGS[e] for e in _ENDINGS if word.endswith(e)), None) for word in words
    )
    return next(filter(None, named), None)


def counted_per(header: str) -> float | None:
    """The days in the span that a header such as "Order frequency (per year)" counts in."""
    spans = (_UNITS.get(word, 0) for word in _PER.findall(without_accents(header.casefold())))
    return next((days for days in spans if days >= 7), None)
