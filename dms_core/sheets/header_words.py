"""The words of a header: what the column is about, its unit and its currency."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from dms_core.model import Period


@dataclass(frozen=True)
class Unit:
    """`size` is in kg, km or days, or for a price by weight in 1/kg."""

    kind: str
    size: float
    name: str


def _units(kind: str, *rows: tuple[float, str]) -> dict[str, Unit]:
    return {word: Unit(kind, size, words.split()[0]) for size, words in rows for word in words.split()}


UNITS = {
    **_units(
        "mass",
        (
            1.0,
            "kg kgs kgm kilo kilos kilogram kilograms kilogramme kilogrammes kilogramm kilogramos кг 公斤",
        ),
        (0.001, "g gr grm gram grams gramme grammes gramm gramos gramas grammi gramy г гр 克 グラム"),
        (1e-6, "mg"),
        (0.45359237, "lb lbs pound pounds"),
        (0.028349523125, "oz ounce ounces"),
        (1000.0, "tonne tonnes t mt tonnen toneladas т 吨"),
    ),
    **_units(
        "distance",
        (1.0, "km kms kilometre kilometres kilometer kilometers"),
        (1.609344, "mile miles mi"),
        (1.852, "nmi nm"),
    ),
    **_units(
        "time",
        (1.0, "day days d daily tage jours dias días giorni dagen"),
        (1 / 24, "hour hours hr hrs"),
        (7.0, "week weeks wk wks w weekly wochen semaines semanas semanal"),
        (Period.MONTH.days, "month months mo mth monthly monate meses mensual mensuel mensuelle mensal"),
        (365 / 4, "quarter quarters quarterly"),
        (365.0, "year years yr yearly annual annually annum pa"),
    ),
    **_units("percent", (0.01, "percent pct percentage")),
}
CURRENCIES = {
    **{sign: sign for sign in "$€£¥₹₩₫₺₽฿"},
    **dict.fromkeys(("usd", "us$", "dollar", "dollars"), "$"),
    **dict.fromkeys(("eur", "euro", "euros"), "€"),
    "gbp": "£",
    "inr": "₹",
    **{
        code.casefold(): code
        for code in re.findall(
            r"\S+", "CHF JPY CNY RMB CAD AUD NZD SEK NOK DKK PLN CZK HUF BRL MXN ZAR SGD HKD"
        )
    },
    **{sign.casefold(): sign for sign in ("kr", "руб", "元", "円", "원", "zł", "Kč", "R$", "C$", "A$")},
}
#: ISO 4217. Many are words too, so they count beside a number in a cell, and not in a header.
CURRENCY_CODES = frozenset(
    re.findall(
        r"\S+",
        """AED AFN ALL AMD AOA ARS AUD AZN BAM BBD BDT BGN BHD BND BOB BRL BWP BYN CAD CDF CHF CLP CNY COP CRC
        CUP CZK DKK DOP DZD EGP ETB EUR FJD GBP GEL GHS GTQ HKD HNL HRK HUF IDR ILS INR IQD IRR ISK JMD JOD
        JPY KES KHR KRW KWD KZT LAK LBP LKR LYD MAD MDL MGA MKD MMK MNT MOP MUR MVR MWK MXN MYR MZN NAD NGN
        NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SDG SEK SGD SOS THB TND TOP
        TRY TTD TWD TZS UAH UGX USD UYU UZS VES VND XAF XCD XOF XPF YER ZAR ZMW""",
    )
)
COUNTING_WORDS = frozenset({"unit", "units", "pc", "pcs", "piece", "pieces", "ea", "each", "stk", "x"})
_FILLERS = COUNTING_WORDS | {"per", "a", "an", "of", "the", "in", "by", "via", "time", "period", "periods"}

_SAME_WORDS = {
    word: words.split()[0]
    for words in (
        "fast express expedited emergency",
        "slow regular",
        "mean average avg",
        "std sd stdev stddev deviation dev sigma",
        "emission emissions co2 co2e co2eq carbon ghg footprint",
        "cost costs",
        "lead leadtime transit lt",
        "number no nr num",
        "weight wt wgt",
        "quantity qty quantities",
    )
    for word in words.split()
}


@dataclass(frozen=True)
class Wording:
    words: frozenset[str]
    units: tuple[Unit, ...]
    currency: str

    def unit(self, kind: str) -> Unit | None:
        return next((unit for unit in reversed(self.units) if unit.kind == kind), None)


def without_accents(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def plain_word(text: str) -> str:
    """The same for "Actual", "ACTUAL" and "actual.", and for full-width letters."""
    return unicodedata.normalize("NFKC", text).casefold().rstrip(".") or text


def snake_case(header: str) -> str:
    spaced = re.sub(
        r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})|(?<=[\u3000-\ud7ff])(?=[A-Za-z])", " ", header
    )
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", spaced).casefold()))


@lru_cache(maxsize=4096)
def wording(header: str) -> Wording:
    text = re.sub(r"(?i)nautical[ _]miles?", " nmi ", header[:200])
    text = re.sub(r"(?i)\bp\.a\.?", " year ", re.sub(r"(?i)(?=co[2₂])", " ", text))
    signs = [CURRENCIES[letter] for letter in text if letter in CURRENCIES]
    words = snake_case(text.replace("/", " per ").replace("%", " percent ").replace("#", " no ")).split("_")
    kept, units = [], []
    for before, word in zip(["", *words], words, strict=False):
        if unit := UNITS.get(word):
            by_weight = before == "per" and unit.kind == "mass"
            units.append(Unit("per mass", 1 / unit.size, unit.name) if by_weight else unit)
        elif word in CURRENCIES:
            signs.append(CURRENCIES[word])
        elif word not in _FILLERS:
            kept.append(_SAME_WORDS.get(word, word))
    # "Week" and "Units" are names, not units.
    if not kept:
        kept = [UNITS[word].name if word in UNITS else word for word in words if word not in ("", "per", "a")]
    return Wording(frozenset(kept), tuple(units), signs[0] if signs else "")


def is_unit(text: str) -> bool:
    """Whether a cell holds nothing but units, as in a row of them under the header."""
    known = (UNITS, CURRENCIES, _FILLERS, ("", "co2", "co2e", "text", "id", "code"))
    return all(any(word in words for words in known) for word in snake_case(text).split("_"))


def mass_unit(text: str) -> Unit | None:
    unit = UNITS.get(plain_word(text))
    return unit if unit and unit.kind == "mass" else None
