"""`dms generate`, `check`, `demand` and `template`, and the manual that describes them."""

import io
import shlex
from dataclasses import fields
from pathlib import Path

import pandas as pd
import pytest

from dms_core import Planner, Target, policy_table, read_products
from dms_core.model import MODEL_COLUMNS
from dms_core.samples import Recipe, generate, sample_files

BARE = "Product,Annual demand,Value,Weight\nA,5200,52,1\n=B,700,9,0.2\n"


def table(text):
    return pd.read_csv(io.StringIO(text), dtype={"sku": str})


def test_generate_has_a_flag_for_every_parameter_and_writes_the_drawn_list(dms):
    recipe = Recipe(3, 7, 5, 0.4, 0.2, 0.1, 19.0, 0.3, 4, 2.0)
    flags = [f"--{each.name.replace('_', '-')} {getattr(recipe, each.name)}" for each in fields(recipe)]
    assert dms(f"generate {' '.join(flags).replace('assortment-', '')} --out list.csv")[0] == 0
    written, drawn = read_products("list.csv"), generate(recipe)
    assert all((getattr(written, name) == getattr(drawn, name)).all() for name in MODEL_COLUMNS)
    assert dms("check list.csv")[1] == Path("list.csv").read_text()


def test_a_list_in_business_units_and_its_check_output_give_the_same_plan(dms):
    Path("list.csv").write_text(BARE)
    code, output, messages = dms("check list.csv --lane india-london --period month --transit-rate 8%")
    assert code == 0
    assert "\n'=B," in output
    assert "UK DESNZ 2026, well-to-wheel" in output
    assert "Note: Assumed" in messages
    Path("model.csv").write_text(output)
    business = read_products("list.csv", lane="india-london", period="month", defaults={"transit_rate": 0.08})
    plans = [Planner(each).solve(Target.reduce(30)) for each in (business, read_products("model.csv"))]
    pd.testing.assert_frame_equal(*map(policy_table, plans))
    assert dms("check model.csv")[1] == output


def test_flags_override_the_settings_file(dms):
    Path("list.csv").write_text(BARE)
    dms("template settings --out settings.toml")
    flags = "--service-level 90% --default slow_cost=2 --factor air=1 --column sku=Product"
    row = table(dms(f"check list.csv --settings settings.toml {flags}")[1]).set_index("sku").loc["A"]
    assert row[["holding_cost", "backorder_cost", "slow_cost"]].tolist() == pytest.approx([0.25, 2.25, 2])
    assert row["fast_emission"] == pytest.approx(10.073)


def test_demand_prints_five_columns_and_offers_the_fast_share(dms):
    sales = shlex.quote(str(sample_files("parts")[1]))
    code, output, messages = dms(f"demand {sales}")
    assert (code, list(table(output))) == (0, ["sku", "demand_mean", "demand_std", "periods", "total"])
    assert "--fast-mode road" in messages
    assert table(dms(f"demand {sales} --fast-mode road")[1])["current_fast_share"].between(0, 1).all()


def test_demand_reads_an_old_excel_file_with_date_cells(dms):
    sales = shlex.quote(str(Path(__file__).parent / "files" / "sales.xls"))
    assert table(dms(f"demand {sales}")[1])[["sku", "periods", "total"]].values.tolist() == [["7", 2, 3.234]]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("check missing.csv", "Cannot read missing.csv"),
        ("check .", "among the files that are read"),
        ("check list.csv", "choose a lane"),
        ("check list.csv --default oops", "NAME=VALUE"),
        ("check list.csv --factor air=lots", "not a number"),
        ("check list.csv --lane india-london --factor air=nan", "factor for air"),
        ("check list.csv --lane india-london --weight-kg inf", "not a finite number"),
        ("check list.csv --settings list.csv", "TOML or JSON"),
        ("check list.csv --encoding hex", "encoding 'hex'"),
        ("check list.csv --header-row 9", "Row 9 is empty"),
        ("demand list.csv", "No date column"),
        ("generate --type 4", "from 1 to 3"),
        ("generate --correlation nan", "Correlation is nan"),
        ("template poem", "not a known template"),
    ],
)
def test_bad_input_exits_with_2_names_the_cause_and_leaves_the_output_file(dms, line, cause):
    Path("list.csv").write_text(BARE)
    Path("out.csv").write_text("before")
    code, output, messages = dms(f"{line} --out out.csv")
    assert (code, output, Path("out.csv").read_text()) == (2, "", "before")
    assert cause in messages


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_the_templates_can_be_read_as_they_are(dms, suffix):
    for kind in ("products", "model", "history"):
        dms(f"template {kind} --out {kind}.{suffix}")
    assert table(dms(f"check model.{suffix}")[1])["demand_mean"].tolist() == [60, 500]
    output = dms(f"check products.{suffix} --history history.{suffix}")[1]
    assert table(output)["demand_mean"].tolist() == [14, 120]


@pytest.mark.parametrize(
    "line",
    [
        "check list.csv --out list.csv",
        "check list.csv --history sales.csv --out sales.csv",
        "demand sales.csv --out ./sales.csv",
        "solve list.csv --history sales.csv --reduce 5 --report sales.csv",
    ],
)
def test_no_command_overwrites_what_it_reads(dms, line):
    for name in ("list.csv", "sales.csv"):
        Path(name).write_text(BARE)
    code, _, messages = dms(line)
    assert code == 2 and "would be overwritten" in messages
    assert Path("list.csv").read_text() == Path("sales.csv").read_text() == BARE
