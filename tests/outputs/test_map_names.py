from dms_core import Planner, Target
from dms_core.outputs import Dossier
from dms_core.outputs.charts.map_frames import Frame

TOWNS = """Shanghai Ningbo Qingdao Xiamen Hanoi Dhaka Chennai Mumbai
Izmir Jakarta Bangkok Busan Osaka Karachi Manila"""


def test_among_many_places_the_heaviest_are_named(read):
    rows = [f"P{place},52,20,{2**place / 100},{town},Hamburg" for place, town in enumerate(TOWNS.split())]
    products = read("\n".join(["sku,annual_demand,unit_value,weight_kg,origin,destination", *rows]))
    towns = Dossier(Planner(products), Target.reduce(0)).maps()[0].figure["data"][-1]
    names = set(filter(None, towns["text"]))
    assert len(towns["hovertext"]) == 16
    assert {"Hamburg", "Manila", "Karachi", "Osaka"} <= names and not names & {"Shanghai", "Ningbo"}


def test_light_places_all_round_do_not_cost_a_heavy_one_its_name():
    crowd = {f"{x} {y}": (x, y) for x in range(-20, 21, 2) for y in range(-20, 21, 2)}
    assert list(Frame(0, 90, -45, 45).sides_for_names({"Heavy": (1, 1), **crowd}, 1)) == ["Heavy"]
