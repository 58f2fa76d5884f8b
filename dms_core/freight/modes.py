"""The modes of transport, and the words for them."""

import re
from functools import lru_cache

from dms_core.sheets import snake_case, without_accents

#: Fastest first.
MODES = ("air", "road", "rail", "sea")
_MODE_WORDS = {
    word: words.split()[0]
    for words in (
        "air airfreight plane aircraft flight luft luftfracht",
        "road truck trucking lorry hgv ftl ltl lkw",
        "rail train railway bahn",
        "sea ocean seafreight ship vessel boat maritime fcl lcl see seefracht",
    )
    for word in words.split()
}
#: Forwarders' words. In a product list or in sales they mean other things too, so `mode_of` leaves them out.
_FREIGHT_WORDS = {
    mode: re.compile(words.replace(" ", "|"))
    for mode, words in {
        "air": r"air(freight|cargo|mail|plane|craft)? plane flight luft\w* flug\w* aere[oa] aerien(ne)? avion"
        r" aviao lucht(vracht)? lotnicz\w+ leteck\w+ flyg\w* hava(yolu)? авиа\w* .*(空运|空運|航空|항공).*",
        "road": r"road(freight)? roa truck\w* lorry hgv ftl ltl lkw strasse\w* landverkehr camion camiao"
        r" carretera terrestre routi?er? rodoviari[oa] strada(le)? gomma weg(vervoer|transport) drogow\w+"
        r" karayolu ground overland авто .*(陆运|陸送|公路|卡车|トラック).*",
        "rail": r"rail(way|road|freight)? rai train (eisen)?bahn(fracht)? schiene zug tren"
        r" ferro(carril|via\w*) treno spoor kolej\w* demiryolu жд .*(铁路|鐵路|鉄道|철도).*",
        "sea": r"(sea|ocean)(freight|cargo)? vessel boat barge maritim[eoa]s? see(fracht|weg|verkehr)"
        r" (see|container)?schiff barco buque navio nave bateau zee(vracht)? morsk\w+ namorni sjo(frakt)?"
        r" deniz(yolu)? мор(е|ск\w+) .*(海运|海運|海上|船便|해상).*",
    }.items()
}
#: These name a mode only where they stand alone: "See DN-93" and "Drop ship" did not go by sea.
_ALONE = {
    **dict.fromkeys(("ship", "see", "mar", "mer", "mare", "marine", "container", "water"), "sea"),
    **dict.fromkeys(("land", "route", "weg", "van"), "road"),
    "aire": "air",
    "fer": "rail",
}
_COURIER = re.compile(r"courier|cou|express|expres+o|kurier\w*|koerier|corriere|mensajeria|快递|экспресс")
_ASIDES = re.compile(
    r"by|via|par|por|per|freight|cargo|fracht|transporte?|fret|flete|charter|standard|economy|priority|deferred"
    r"|worldwide|international|intl|import|export|consol|direct|service|dhl|ups|fedex|tnt|container|ft|hc|\d+\w*|"
)


def mode_of_word(word: str) -> str | None:
    return _MODE_WORDS.get(word)


def mode_of(text: str) -> str | None:
    """The one mode that a text such as 'Air Charter' or 'Ocean' names."""
    modes = {_MODE_WORDS[word] for word in snake_case(text).split("_") if word in _MODE_WORDS}
    return modes.pop() if len(modes) == 1 else None


@lru_cache(maxsize=4096)
def freight_mode(text: str) -> str | None:
    """The mode of the main leg, as a forwarder writes it. A courier flies, and 'Sea-Air' has no one mode."""
    words = _telling_words(text)
    if len(words) == 1 and words[0] in _ALONE:
        return _ALONE[words[0]]
    modes = {mode for mode, known in _FREIGHT_WORDS.items() if any(map(known.fullmatch, words))}
    if not modes and {"fcl", "lcl"} & set(words):  # containers also go by rail
        return "sea"
    if modes == {"air"} and {"see", "mer", "mar", "mare", "ship"} & set(words):
        return None
    if len(modes) > 1:
        modes.discard("road")  # a truck takes every shipment to its port
    if not modes and any(map(_COURIER.fullmatch, words)):
        return _ALONE.get(next((word for word in words if word in _ALONE), ""), "air")
    return modes.pop() if len(modes) == 1 else None


@lru_cache(maxsize=4096)
def is_only_mode(text: str) -> bool:
    """True of 'Ocean FCL' and 'Sea-Air', and not of 'Sea salt'."""
    words = _telling_words(text)
    return bool(words) and all(map(freight_mode, words))


def _telling_words(text: str) -> list[str]:
    return [word for word in snake_case(without_accents(text[:80])).split("_") if not _ASIDES.fullmatch(word)]
