"""Made-up lists to explore with, the paper's test bed, and files to fill in."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.samples import templates, testbed
    from dms_core.samples.catalogue import (
        DEFAULT_SAMPLE,
        SAMPLE_OF_FORMAT_1,
        SAMPLES,
        list_without_timetables,
        load_sample,
        sample_files,
        sample_without_timetables,
    )
    from dms_core.samples.testbed import TYPE_NAMES, Recipe, generate

__getattr__ = on_first_use(__name__, __file__)
