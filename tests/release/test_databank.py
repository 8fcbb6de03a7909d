"""The databank's files, as their formats' own libraries read them."""

import shutil

import pandas as pd
import pytest
from pyjstat import pyjstat
from pysdmx.io import read_sdmx

NUMBERS = {"estimate": "OBS_VALUE", "se": "STANDARD_ERROR", "lower": "LOWER_BOUND", "upper": "UPPER_BOUND"}


@pytest.fixture
def project(project):
    project.settings["report"] = {"formats": ["csv", "sdmx", "json-stat"]}
    project.settings["data"]["labels"]["region"] = {"label": "Region", "values": {"north": "The north"}}
    project.settings["tables"][0] |= {"across": ["stratum"], "cell": "{estimate}", "decimals": 2}
    return project


def sdmx(project, name="databank/income.csv"):
    (dataset,) = read_sdmx(project.out / name).data
    return dataset


def json_stat(project, name="databank/income.json", naming="id"):
    dataset = pyjstat.Dataset.read((project.out / name).read_text(encoding="utf-8"))
    return dataset, dataset.write("dataframe", naming=naming)


def test_both_have_every_number_whatever_the_layout_prints(project):
    project.settings["tables"][0] |= {"differences": True, "layout": {"leave_out": ["The north"]}}
    project.release()
    expected = pd.read_csv(project.out / "audit/estimates.csv").query("kind == 'estimate'")
    for name in ("region", "stratum"):
        expected[name] = expected.domain.str.extract(f"{name}=(\\w+)")[0].fillna("_T")
    expected = expected.set_index(["region", "stratum"])[[*NUMBERS]].clip(lower=0)
    dataset = sdmx(project)
    assert dataset.short_urn == "Dataflow=SKEWCI:income(1.0)"
    rows = dataset.data.set_index(["region", "stratum"])
    cube = json_stat(project)[1].pivot(index=["region", "stratum"], columns="METRIC", values="value")
    for found in (rows[[*NUMBERS.values()]], cube[[*NUMBERS]]):
        assert len(found) == 15
        assert found.loc[expected.index].astype(float).to_numpy() == pytest.approx(
            expected.to_numpy(), abs=0.0051
        )
    assert set(rows.OBS_STATUS) == {"A"} and set(rows.region_LABEL) == {"Total", "The north", "south"}
    assert set(json_stat(project, naming="label")[1]["Region"]) == {"Total", "The north", "south"}


def test_a_suppressed_estimate_has_its_status_and_no_number(project):
    project.settings["reliability"] = [
        {"when": "n < 5", "action": "suppress"},
        {"when": "n < 13", "action": "caution"},
    ]
    project.release()
    rows, (dataset, cube) = sdmx(project).data.query("region == 'south'"), json_stat(project)
    assert rows.OBS_STATUS.tolist() == ["U", "Q", "Q", "Q", "Q"]
    assert set(rows[[*NUMBERS.values()]][1:].to_numpy().ravel()) == {""}
    statuses = pd.Series([dataset["status"][str(at)] for at in cube.index])
    assert (cube.value.isna() == (statuses == "suppressed")).all() and (statuses == "suppressed").sum() == 16


def test_parts_categories_units_and_odds_ratios(project):
    project.settings["data"]["derive"] = {"high": "y > 300"}
    parts = [
        {"statistic": "total", "variables": ["y"], "scale": "thousands", "decimals": 3},
        {"statistic": "proportion", "variables": ["high"]},
        {"name": "odds", "statistic": "logistic", "formula": "high ~ region", "cell": "{odds_ratio}"},
    ]
    project.settings["tables"] = [{"name": "a/b", "parts": parts}]
    project.release()
    rows, frame = sdmx(project, "databank/a-b.csv").data, pd.read_csv(project.folder / "survey.csv")
    assert rows[["PART", "CATEGORY", "UNIT_MULT"]].to_numpy().tolist()[:3] == [
        ["1", "_Z", "3"],
        ["2", "0", "0"],
        ["2", "1", "0"],
    ]
    share, odds = (
        (frame.y > 300).mean(),
        (frame.y > 300).groupby(frame.region).agg(lambda own: own.sum() / (~own).sum()),
    )
    assert rows.OBS_VALUE[[0, 2, 4]].astype(float).tolist() == pytest.approx(
        [frame.y.sum() / 100, 100 * share, odds.south / odds.north], abs=0.051
    )
    assert json_stat(project, "databank/a-b.json")[1].value.notna().sum() == 15


def test_a_series_has_its_periods(project):
    project.make_series("2023", "2024")
    project.settings["series"]["changes"] = {"overlap": False}
    project.release()
    assert set(sdmx(project, "2023/databank/income.csv").data.TIME_PERIOD) == {"2023"}
    dataset, cube = json_stat(project)
    assert dataset["role"]["time"] == ["TIME_PERIOD"]
    whole = cube.query("region == '_T' and stratum == '_T' and METRIC == 'estimate'")
    assert whole.value.tolist() == pytest.approx(
        [pd.read_csv(project.folder / f"{each}.csv").y.mean() for each in whole.TIME_PERIOD], abs=0.0051
    )
    assert len(sdmx(project).data) == 30 and project.differences() == []


def test_names_and_codes_follow_an_office_s_own_structure(project):
    project.settings["report"]["databank"] = {
        "agency": "NSO",
        "dataflows": {"income": "DF_PAY"},
        "names": {"region": "REF_AREA"},
        "codes": {"region": {"north": "N", "_T": "ALL"}, "OBS_STATUS": {"A": "E"}},
        "constants": {"FREQ": "A"},
        "leave_out": ["INDICATOR", "COMMENT_OBS", "labels"],
    }
    project.release()
    dataset = sdmx(project)
    assert dataset.short_urn == "Dataflow=NSO:DF_PAY(1.0)" and set(dataset.data.OBS_STATUS) == {"E"}
    assert (
        list(dataset.data)[:4] == ["FREQ", "REF_AREA", "stratum", "OBS_VALUE"]
        and list(dataset.data)[-1] == "UNIT_MULT"
    )
    assert set(json_stat(project)[1].REF_AREA) == {"ALL", "N", "south"}


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"names": {"regoin": "A"}}, "Did you mean 'region'"),
        ({"names": {"region": "stratum"}}, "two columns would have the name 'stratum'"),
        ({"codes": {"region": {"north": "_T"}}}, "two values of 'region' would have the code '_T'"),
        ({"leave_out": ["region"]}, "tells its estimates apart"),
        ({"dataflows": {"pay": "X"}}, "no table 'pay'"),
    ],
)
def test_a_mapping_that_would_confuse_estimates_is_refused(project, settings, said):
    project.settings["report"]["databank"] = settings
    assert said in project.run().error


def test_the_files_go_with_their_format_even_if_the_audit_is_lost(project):
    project.release()
    shutil.rmtree(project.out / "audit")
    project.settings["report"]["formats"] = ["csv"]
    project.release()
    assert not (project.out / "databank").exists()
