"""Countries, cities, ports and airports, found offline by name or code."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.freight.places.addresses import place_in_address
    from dms_core.freight.places.finding import UnknownPlace, find_gateway, find_place, known_place
    from dms_core.freight.places.gazetteer import (
        PLACES_FOLDER,
        Entry,
        airports,
        cargo_airports,
        countries,
        ports,
    )
    from dms_core.freight.places.globe import (
        EARTH_RADIUS_KM,
        arc_km,
        km_between,
        points_of,
        rough_km,
        unit_vectors,
    )

__getattr__ = on_first_use(__name__, __file__)
