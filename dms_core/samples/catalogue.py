"""Made-up product lists to explore with."""

import csv
import io
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from dms_core.model import Assortment, choice
from dms_core.resources import DATA_FOLDER


@dataclass(frozen=True)
class Sample:
    title: str
    description: str
    #: Of the paper's test bed; None for a sample that comes as files.
    assortment_type: int | None = None


SAMPLES = {
    "outdoor": Sample(
        "Outdoor retailer",
        "Clothing from Asia by air or sea, and equipment by truck from nearby or by sea from far away, with "
        "production times, order cycles, the lunar new year and three years of seasonal weekly sales.",
    ),
    "apparel": Sample(
        "Apparel importer",
        "Clothing from Asia to Rotterdam, by air or by sea, with two years of weekly sales.",
    ),
    "parts": Sample(
        "Parts buyer",
        "Machine parts by road from nearby or by sea from far away, with 18 months of orders.",
    ),
    "type1": Sample("Test bed type 1", "The paper's random assortment in which the fast mode is dirtier.", 1),
    "type2": Sample("Test bed type 2", "The paper's random assortment in which the slow mode is dirtier.", 2),
    "type3": Sample(
        "Test bed type 3", "The paper's random assortment in which either mode may be dirtier.", 3
    ),
}
DEFAULT_SAMPLE = "outdoor"
#: What a workspace that was stored in format 1 without a list of its own was showing.
SAMPLE_OF_FORMAT_1 = "apparel"
#: The default sample's last columns, which it lacked up to format 6.
_TIMETABLE_COLUMNS = 4


def sample_files(key: str) -> tuple[Path, Path]:
    """The product list and the sales history of a sample in business units."""
    folder = DATA_FOLDER / "samples"
    return folder / f"{key}_products.csv", folder / f"{key}_sales.csv"


@cache
def load_sample(key: str) -> Assortment:
    """Read once, since a list cannot be changed."""
    sample = SAMPLES[key := choice(key, SAMPLES, "sample")]
    if sample.assortment_type is not None:
        from dms_core.samples.testbed import Recipe, generate

        return generate(Recipe(assortment_type=sample.assortment_type))
    from dms_core.inputs import read_products

    products, sales = sample_files(key)
    return replace(read_products(products, history=sales), name=f"{sample.title} (made up)")


def list_without_timetables() -> bytes:
    """The default sample's product list as it was up to format 6."""
    rows = csv.reader(sample_files(DEFAULT_SAMPLE)[0].read_text("utf-8").splitlines())
    content = io.StringIO()
    csv.writer(content, lineterminator="\n").writerows(row[:-_TIMETABLE_COLUMNS] for row in rows)
    return content.getvalue().encode()


@cache
def sample_without_timetables() -> Assortment:
    """What a workspace from formats 2 to 6 shows if it has no list of its own."""
    from dms_core.inputs import Files, Settings, read_files
    from dms_core.sheets import File

    products, sales = sample_files(DEFAULT_SAMPLE)
    files = Files((File(products.name, list_without_timetables()),), (File(sales.name, sales.read_bytes()),))
    reading = read_files(files, Settings(ignore_timetables=True))
    return replace(reading.assortment, name=f"{SAMPLES[DEFAULT_SAMPLE].title} (made up)")
