"""The two modes between which an importer would choose on a route."""

from dms_core.freight.routes.seaways import voyage
from dms_core.model.supply import Route

#: By road. Below the first nothing competes with a lorry; above the second, goods in a hurry fly.
_SHORT_KM, _LONGEST_DRIVE_KM = 800, 3500
#: Within one country or North America lorries go further, as from Los Angeles to New York.
_LONGEST_HOME_DRIVE_KM = 5500
_NORTH_AMERICA = {"CA", "MX", "US"}
#: A ship competes with a lorry if its road legs are under this share of the drive, and its voyage under this
#: many times as long.
_MOST_ROAD_SHARE, _LONGEST_VOYAGE = 0.5, 4


def usual_modes(found: Route) -> tuple[str, str]:
    """The fast mode and the slow one; "" for none. A closed canal does not change them."""
    sea, air, road, rail = found.sea, found.air, found.road, found.rail
    if not road:
        if air and sea:
            return ("air" if air.days < sea.days else ""), "sea"
        return "", "sea" if sea else "air" if air else ""
    if road.km < _SHORT_KM:
        return "", "road"
    usual = sea and voyage(sea.start, sea.end)
    ship_competes = bool(
        sea and usual and sea.road_km < _MOST_ROAD_SHARE * road.km and usual.km < _LONGEST_VOYAGE * road.km
    )
    ends = {found.origin.country, found.destination.country}
    at_home = len(ends) == 1 or ends <= _NORTH_AMERICA
    if rail and at_home and road.km <= _LONGEST_HOME_DRIVE_KM:
        return "road", "rail"
    if road.km <= _LONGEST_DRIVE_KM:
        if ship_competes:
            return "road", "sea"
        if rail:
            return "road", "rail"
    elif air and (ship_competes or (sea and not rail and sea.road_km < _MOST_ROAD_SHARE * road.km)):
        return "air", "sea"
    elif rail:
        return "road", "rail"
    return ("air" if air and air.days < road.days else ""), "road"
