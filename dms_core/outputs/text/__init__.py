"""Results in words."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.outputs.text import (
        abatement_text,
        change_text,
        comparison_text,
        lane_text,
        order_text,
        path_text,
        result_text,
        sentences,
        steering_text,
        stress_text,
        summary,
        terms_text,
        timetable_text,
        year_text,
    )
    from dms_core.outputs.text.headings import KeyFigure, Kind, heading
    from dms_core.outputs.text.sentences import describe_list
    from dms_core.outputs.text.stress_text import (
        case_name,
        change_percent,
        limit_name,
        signed_percent,
        tonnes,
    )
    from dms_core.outputs.text.summary import (
        METHOD,
        accuracy,
        assumptions,
        limits_of_the_model,
    )
    from dms_core.outputs.text.year_text import rule_name, tonnes_between

__getattr__ = on_first_use(__name__, __file__)
