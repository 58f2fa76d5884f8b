"""Made-up files with places in them."""

FOUR_ORIGINS = """\
Item No.,Description,Vendor,Country of origin,Ship to,Unit cost,Net weight (kg),Annual units
A-100,Desk lamp,Lumen Co,China,Hamburg,18.40,1.2,15600
A-101,Floor lamp,Lumen Co,China,Hamburg,44.00,5.5,3100
B-200,Linen throw,Weave Ltd,India,Hamburg,22.10,0.8,9000
B-201,Cushion cover,Weave Ltd,India,Hamburg,4.30,0.15,41000
C-300,Smart plug,Volt Inc,Vietnam,Hamburg,7.90,0.09,88000
D-400,Tile coaster,Terra,Turkey,Hamburg,1.10,0.2,52000
"""
REPORT = """\
Item,Ship date,Arrival date,Origin,Mode,Quantity,Weight (kg),Freight cost,Unit cost
A,2025-03-03,2025-03-08,SGN,Air,100,50,210,4
A,2025-03-12,2025-04-20,SGN,Ocean,1000,500,175,4
B,2025-03-23,2025-05-01,SGN,Ocean,200,400,140,9
"""
RATE_CARD = """\
From,To,Mode,Transit days,Rate per kg
China,Hamburg,Air,6,5.1
China,Hamburg,Sea,61,0.42
India,Hamburg,Sea,48,0.31
"""


def listed(columns, *rows):
    """A list of products P1, P2, ... that differ only in these columns."""
    lines = [f"P{number},5200,20,2,{row}" for number, row in enumerate(rows, 1)]
    return "\n".join([f"sku,annual_demand,unit_value,weight_kg,{columns}", *lines, ""])


def warnings_of(products):
    return " ".join(note for note in products.notes if note.startswith("Warning"))
