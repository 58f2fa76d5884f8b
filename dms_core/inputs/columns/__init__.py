"""The columns that the planner knows, and which column of a file plays which part."""

from typing import TYPE_CHECKING

from dms_core.lazy import on_first_use

if TYPE_CHECKING:
    from dms_core.inputs.columns.chance_cells import read_chances
    from dms_core.inputs.columns.choosing import (
        IN_HEADERS,
        MARGIN,
        RATE_CARD,
        SHIPMENTS,
        Parts,
        ask_which,
        choose,
        column_flag,
    )
    from dms_core.inputs.columns.duration_cells import WORKING_DAY, read_duration, time_unit
    from dms_core.inputs.columns.forecast_columns import as_sales
    from dms_core.inputs.columns.lead_time_column import Transit, is_production, lone_lead_time
    from dms_core.inputs.columns.mark_cells import TICKS, Mark, read_mark
    from dms_core.inputs.columns.period_headers import UNNAMED, Title, period_labels, title_of
    from dms_core.inputs.columns.place_cells import place_of
    from dms_core.inputs.columns.product_codes import (
        MOST_COLUMNS,
        code_merits,
        doubt_codes,
        is_rounded_code,
        loose_codes,
        match_merit,
        name_the_same,
    )
    from dms_core.inputs.columns.product_columns import (
        UNUSED,
        is_known_by_unit,
        is_selling_price,
        list_parts,
        name_unused,
        names_time,
        spare_figures,
    )
    from dms_core.inputs.columns.qualifiers import QUALIFIERS
    from dms_core.inputs.columns.sales_columns import likely_codes, sale_parts
    from dms_core.inputs.columns.schema import (
        DEFAULT_COLUMNS,
        HISTORY_COLUMNS,
        PLACE_COLUMNS,
        PRODUCT_COLUMNS,
        RATE_COLUMNS,
        SHIPMENT_COLUMNS,
        SPEEDS,
        TERM_COLUMNS,
        TIMETABLE_COLUMNS,
        Column,
        Group,
        Kind,
    )
    from dms_core.inputs.columns.size_cells import OTHER, measure_of, size_in
    from dms_core.inputs.columns.supplier_columns import main_supplier_column, supplier_column
    from dms_core.inputs.columns.term_columns import (
        CHANCES,
        DELAY_COLUMNS,
        DELAY_DAYS,
        MINIMUM,
        ON_TIME,
        PACK,
        are_marks,
        is_own_name,
        may_be_contents,
        measure_under,
        minimum_unit,
        names_a_term,
        term_parts,
    )
    from dms_core.inputs.columns.timetable_columns import (
        BLOCKED,
        BUYING,
        CAN_ORDER,
        CLOSED,
        CLOSED_FROM,
        CLOSED_TO,
        CLOSURES,
        CYCLE,
        CYCLE_DAYS,
        LAST_SALE_DAY,
        ORDER_CYCLE,
        ORDER_DAY,
        PLAN_START,
        PRODUCTION,
        PRODUCTION_DAYS,
        PRODUCTION_TIME,
        buying_columns,
        heading_in,
        is_timetable_name,
        timetable_parts,
    )
    from dms_core.inputs.columns.timetable_headers import heading_of
    from dms_core.inputs.columns.topics import (
        TIMETABLE_WORDS,
        WITHIN_A_YEAR,
        has_other_words,
        hints,
        span_hinted,
        total_words,
    )
    from dms_core.inputs.columns.vocabulary import (
        PRODUCTS,
        Vocabulary,
        find_header,
        full_text,
        known_role,
        remapped,
        speeds_of_modes,
    )

__getattr__ = on_first_use(__name__, __file__)
