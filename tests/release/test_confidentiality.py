"""No sensitive cell follows from a release's public files."""

from itertools import product
from typing import get_args

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from skewci.core.config.report import Format
from skewci.core.errors import InputError

NESTED = {"nested": ["sector", "industry"]}
# Industries by region. The only firm of industry 1 in the north is what has to be protected.
FIRMS = {
    (1, "N"): [700],
    (1, "S"): [10, 11, 12, 13],
    (1, "W"): [100, 110, 120, 130],
    (2, "N"): [20, 21, 22, 23],
    (2, "S"): [30, 31, 32, 33],
    (2, "W"): [200, 210, 220, 230],
    (3, "N"): [300, 310, 320, 330],
    (3, "S"): [400, 410, 420, 430],
    (3, "W"): [500, 510, 520, 530],
}
RECTANGLE = {f"industry={industry};region={region}" for industry in (1, 2) for region in "NS"}
TOTAL = {"name": "t", "statistic": "total", "variables": ["y"], "by": ["industry"], "across": ["region"]}


def set_up(project, firms=FIRMS, tables=(TOTAL,), file="survey.csv", has_figures=False, **rules):
    if isinstance(firms, dict):
        rows = [(*cell, y) for cell, own in firms.items() for y in own]
        firms = pd.DataFrame(rows, columns=["industry", "region", "y"]).assign(w=1)
    firms.to_csv(project.folder / file, index=False)
    project.settings |= {
        "design": {"weight": "w"},
        "tables": [{"figure": has_figures} | each for each in tables],
        "confidentiality": rules or {"min_contributors": 3},
    }
    return firms


def public(project, name="tables.csv"):
    return pd.read_csv(project.out / name, dtype=str, keep_default_na=False)


def withheld(project, table="t"):
    return set(public(project).query("status == 'confidential' and table == @table").domain)


def record(project):
    return pd.read_csv(project.out / "audit/confidentiality.csv").query("total == 'own'").set_index("domain")


def random_firms(seed):
    random = np.random.default_rng(seed)
    size = random.integers(25, 120)
    frame = pd.DataFrame(
        {
            name: random.integers(levels, size=size)
            for name, levels in (("industry", 6), ("region", 3), ("size", 3), ("kind", 2))
        }
    )
    y = random.lognormal(4, 1.2, size).round() * random.choice(
        [0, 1, 1, 1, 1, 1, 1, -1 if seed % 4 == 0 else 1], size
    )
    firm = random.integers(size // 2, size=size) if seed % 2 else np.arange(size)
    return frame.assign(
        sector=frame.industry // 3,
        firm=firm,
        y=y,
        x=random.integers(2, 9, size),
        w=random.choice([1, 1, 2], size),
    )


LINKED = [
    {"statistic": "total", "variables": ["y"], "by": [NESTED], "across": ["region"]},
    {"statistic": "total", "variables": ["y"], "by": [NESTED], "across": ["size"]},
    {"statistic": "mean", "variables": ["y"], "by": ["region"], "across": ["size"]},
    {"statistic": "total", "variables": ["y"], "by": ["industry", "region"], "where": "size > 0"},
    {"statistic": "ratio", "variables": ["y"], "denominator": "x", "by": ["industry", ["sector", "size"]]},
    {"statistic": "count", "variables": ["kind"], "by": ["industry", ["sector", "region"]]},
    {"statistic": "proportion", "variables": ["kind"], "by": ["sector", ["region", "size"]]},
]


def shown_by(row, table, frame):
    """The sets of rows whose totals are a published number's subject, and all that it may give away."""
    inside = frame.eval(table.get("where", "w > 0"))
    for column, value in (each.split("=") for each in row.domain.split(";") if row.domain != "all"):
        inside &= frame[column] == int(value)
    if row.category:
        subjects = [("1", inside & (frame.kind == int(row.category)))]
    else:
        subjects = [(name, inside & (frame[name] != 0)) for name in ("y", table.get("denominator")) if name]
    return subjects, [*subjects, ("1", inside)]


@pytest.mark.parametrize("seed", range(16))
def test_no_sensitive_cell_of_random_linked_tables_can_be_derived(project, seed):
    """The intruder knows which firms are in which cells, and all values of a firm that is alone in one."""
    chosen = np.random.default_rng(seed).choice(len(LINKED), 4, replace=False)
    tables = {f"t{at}": LINKED[at] | {"name": f"t{at}"} for at in chosen}
    rules = {"min_contributors": 3, "p_percent": 20, "dominance": {"largest": 1, "share": 0.7}}
    frame = set_up(project, random_firms(seed), tables.values(), contributor="firm", **rules).assign(
        **{"1": 1}
    )
    project.release()
    known, sensitive, lone = ({name: [] for name in "yx1"} for _ in range(3))
    for row in public(project).itertuples():
        subjects, shown = shown_by(row, tables[row.table], frame)
        for name, rows in shown if row.status != "confidential" else ():
            known[name].append(rows.to_numpy(float))
        for name, rows in subjects:
            x = frame[name][rows].abs().groupby(frame.firm).sum().sort_values(ascending=False).tolist()
            total = (frame.w * frame[name].abs())[rows].sum()
            if x and (len(x) < 3 or total - x[0] - x[1] < 0.2 * x[0] or x[0] > 0.7 * total):
                assert row.status == "confidential"
                sensitive[name].append(rows.to_numpy(float))
            if len(x) == 1:
                lone[name].append(frame.firm[rows].iloc[0])
                known.setdefault((name, lone[name][-1]), []).extend(np.eye(len(frame))[rows])
    assert any(sensitive.values()) and (public(project).status == "published").any()
    for name in (each for each in sensitive if sensitive[each]):
        cells = np.array(sensitive[name])
        for firm in {None, *lone[name]}:
            basis = np.array([np.zeros(len(frame)), *known[name], *known.get((name, firm), [])]).T
            left = cells.T - basis @ np.linalg.lstsq(basis, cells.T)[0]
            is_own = cells @ (frame.firm != firm).to_numpy() == 0
            assert (np.abs(left).max(axis=0) > 1e-6)[~is_own].all()


def test_the_smallest_cells_protect_a_sensitive_one_and_the_audit_has_its_range(project):
    set_up(project)
    project.release()
    assert withheld(project) == RECTANGLE
    cells = record(project)
    # It can rise until industry 1 has nothing in the south, and fall until industry 2 has nothing there.
    assert cells.loc["industry=1;region=N", ["least", "greatest"]].tolist() == pytest.approx([700 - 126, 746])
    assert cells.reason.value_counts().to_dict() == {"protects another": 3, "min_contributors": 1}
    rows = public(project).query("status == 'confidential'").drop(columns=["domain", "domain_label"])
    assert len(rows.drop_duplicates()) == 1


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_ranges_are_those_of_a_program_over_the_whole_cube(project, seed):
    tables = [each | {"name": f"t{at}"} for at, each in enumerate(LINKED[:2])]
    cube = pd.DataFrame(product(range(6), range(3), range(3)), columns=["industry", "region", "size"])
    cube = cube.assign(sector=cube.industry // 3, w=1, y=3)
    frame = pd.concat([random_firms(seed).assign(y=lambda own: own.y.abs() + 2), cube])
    set_up(project, frame, tables, dominance={"largest": 1, "share": 0.45})
    project.release()
    cells = record(project)
    assert cells.sensitive.sum() > 5
    inside = np.array(
        [
            cube.eval("w == 1" if name == "all" else name.replace("=", "==").replace(";", " and "))
            for name in cells.index
        ],
        float,
    )
    shown = {"A_eq": inside[~cells.withheld], "b_eq": cells.value[~cells.withheld]}
    for at in np.flatnonzero(cells.sensitive):
        expected = [sign * linprog(sign * inside[at], **shown).fun for sign in (1, -1)]
        assert [cells.least.iloc[at], cells.greatest.iloc[at]] == pytest.approx(expected, abs=1e-6)


def test_two_lone_firms_do_not_protect_each_other(project):
    firms = {(1, "N"): [700], (2, "N"): [600], (3, "N"): [10, 11, 12], (4, "N"): [20, 21, 22]}
    set_up(project, firms, [TOTAL | {"across": []}])
    project.release()
    assert withheld(project) == {"industry=1", "industry=2", "industry=3"}


@pytest.mark.parametrize(
    ("rules", "values", "is_sensitive"),
    [
        ({"min_contributors": 3}, [5, 5, 0, 0], True),
        ({"min_contributors": 3}, [0, 0], False),
        ({"p_percent": 10}, [100, 50, 9], True),
        ({"p_percent": 10}, [100, 50, -10], False),
        ({"dominance": {"largest": 2, "share": 0.9}}, [50, 41, 9], True),
        ({"dominance": {"largest": 2, "share": 0.9}}, [50, 40, 10], False),
    ],
)
def test_each_rule_at_its_threshold(project, rules, values, is_sensitive):
    set_up(
        project, {(1, "N"): values, (2, "N"): [99] * 9, (3, "N"): [98] * 9}, [TOTAL | {"across": []}], **rules
    )
    project.release()
    assert ("industry=1" in withheld(project)) == is_sensitive


def test_the_order_of_rows_and_tables_does_not_change_the_pattern(project):
    tables, found = [each | {"name": f"t{at}"} for at, each in enumerate(LINKED[:2])], []
    frame = random_firms(6).assign(y=lambda own: own.y + np.arange(len(own)) / 1000)
    for step in (1, -1):
        set_up(project, frame[::step], tables[::step])
        project.release()
        found.append([withheld(project, name) for name in ("t0", "t1")])
    assert found[0] == found[1]


def test_no_public_byte_depends_on_the_withheld_cells(project):
    """Firms move 5 around the rectangle, which keeps every published total. Margins' errors would show it."""
    mean = {"name": "m", "statistic": "mean", "variables": ["y"], "by": [["industry", "region"]]}
    mean |= {
        "totals": False,
        "contrasts": [{"within": "industry"}],
        "adjust": "holm",
        "tests": ["association"],
    }
    tables = [
        TOTAL | {"columns": ["estimate", "n"], "decimals": 0, "figure": False},
        mean | {"where": "industry == 1 and region != 'W'"},
    ]
    found = []
    for shift in (0, 5):
        moves = {(1, "N"): shift, (1, "S"): -shift, (2, "N"): -shift, (2, "S"): shift}
        moved = {cell: [own[0] + moves.get(cell, 0), *own[1:]] for cell, own in FIRMS.items()}
        firms = set_up(project, moved, tables, has_figures=True)
        firms.assign(f=1).to_csv(project.folder / "survey.csv", index=False)
        project.settings["design"]["sampling_fraction"] = "f"
        project.settings["report"]["formats"] = [each for each in get_args(Format) if each != "pdf"]
        project.release()
        files = {name: own for name, own in project.files().items() if not name.startswith("audit/")}
        found.append(files)
    assert found[0] == found[1] and "databank/m.json" in found[0]
    assert withheld(project) == RECTANGLE and set(public(project).query("status == 'confidential'").n) == {""}
    assert b"(n =" not in found[0]["report.html"] and b"[c]" in found[0]["report.html"]


@pytest.mark.parametrize(
    "table",
    [
        {"statistic": "total", "variables": ["copy"], "by": ["industry"], "where": "region == 'S'"},
        {"statistic": "expression", "expressions": {"e": "total(y, region == 'S')"}, "by": ["industry"]},
        {
            "statistic": "expression",
            "expressions": {"e": "total(y) / whole(total(y))"},
            "by": ["industry"],
            "where": "region == 'S'",
        },
        {
            "statistic": "mean",
            "variables": ["y"],
            "by": ["industry"],
            "where": "region != 'W'",
            "standardize": {"by": "region", "population": {"N": 1, "S": 1}},
        },
    ],
)
def test_a_withheld_total_goes_in_every_guise(project, table):
    set_up(project, tables=[TOTAL, table | {"name": "other"}])
    project.settings["data"]["derive"] = {"copy": "y + 0"}
    project.release()
    assert withheld(project, "other") == {"industry=1", "industry=2"}


BY_INDUSTRY = TOTAL | {"across": []}
OTHERS = {(2, "N"): [10, 11, 12], (3, "N"): [20, 21, 22, 23]}


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ([BY_INDUSTRY], {"industry=2"}),
        ([BY_INDUSTRY | {"by": [], "name": "whole"}, BY_INDUSTRY | {"by": [], "where": "y < 700"}], {"all"}),
    ],
)
def test_a_firm_that_only_a_difference_would_show_is_protected(project, tables, expected):
    frame = set_up(project, {(1, "N"): [700]} | OTHERS, tables)
    frame.assign(industry=frame.industry.where(frame.y < 700)).to_csv(
        project.folder / "survey.csv", index=False
    )
    project.release()
    assert withheld(project) == expected


def test_one_firm_s_cells_do_not_protect_each_other(project):
    frame = set_up(
        project,
        {(1, "N"): [700], (4, "N"): [600]} | OTHERS,
        [BY_INDUSTRY],
        contributor="firm",
        min_contributors=3,
    )
    frame.assign(firm=frame.y.clip(upper=600)).to_csv(project.folder / "survey.csv", index=False)
    project.release()
    assert withheld(project) == {"industry=1", "industry=4", "industry=2"}
    (project.folder / "own.csv").write_text(
        "table,variable,category,domain\nt,y,,industry=1\nt,y,,industry=4\n"
    )
    project.settings["confidentiality"]["pattern"] = "own.csv"
    assert "one and the same contributor" in project.run().error


def test_counts_of_1_do_not_protect_each_other(project):
    ones = {(each, "N"): [1] for each in (1, 4, 5)}
    set_up(project, ones | OTHERS, [{"name": "t", "statistic": "count", "by": ["industry"]}])
    project.release()
    assert withheld(project) == {"industry=1", "industry=4", "industry=5", "industry=2"}
    assert record(project).loc["industry=1", ["least", "greatest"]].tolist() == pytest.approx([1, 3])


def test_a_period_that_was_released_without_protection_is_left_out_of_the_summary(project):
    project.make_series("1", "2", "3")
    for period in "123":
        set_up(project, FIRMS | ({} if period == "1" else {(1, "N"): [7, 8, 9]}), file=f"{period}.csv")
    project.settings["series"]["changes"] = {"overlap": False}
    rules = project.settings.pop("confidentiality")
    project.release()
    project.settings["confidentiality"] = rules | {"protection": 500}
    assert project.run().status == 3 and set(public(project).period) == {"2", "3"}


def test_the_text_cannot_quote_a_withheld_cell(project):
    set_up(project)
    (project.folder / "text.md").write_text('{{ estimate("t", domain="industry=2;region=S").n }}')
    project.settings["report"]["text"] = "text.md"
    summary = project.run()
    assert summary.status == 3 and "which is confidential" in summary.error


def test_a_narrow_range_holds_the_release_back(project):
    """The range is 172 wide, which is 24.6% of 700."""
    set_up(project, min_contributors=3, protection=25)
    summary = project.run()
    assert (
        summary.status == 3 and "narrower range" in summary.error and "industry=1;region=N" in summary.error
    )
    assert not (project.out / "tables.csv").exists()
    project.settings["confidentiality"]["protection"] = 24
    project.release()


@pytest.mark.parametrize(
    ("domains", "said"),
    [
        ({f"industry={industry};region={region}" for industry in (1, 3) for region in "NW"}, None),
        (RECTANGLE - {"industry=2;region=S"}, "follow from the published ones"),
        (RECTANGLE - {"industry=1;region=N"}, "are published"),
    ],
)
def test_an_office_s_own_pattern_gets_the_same_audit(project, domains, said):
    set_up(project, tables=[TOTAL, TOTAL | {"name": "m", "statistic": "mean"}])
    project.release()
    cells = pd.read_csv(project.out / "audit/confidentiality.csv")
    cells.assign(withheld=cells.domain.isin(domains) & (cells.table == "t")).to_csv(
        project.folder / "own.csv"
    )
    project.settings["confidentiality"]["pattern"] = "own.csv"
    summary = project.run()
    assert summary.status == (3 if said else 0) and (said or "") in (summary.error or "")
    assert withheld(project) == withheld(project, "m") == (RECTANGLE if said else domains)


def test_a_pattern_that_leaves_two_lone_firms_together_is_held_back(project):
    firms = {(1, "N"): [700], (2, "N"): [600], (3, "N"): [10, 11, 12]}
    set_up(project, firms, [TOTAL | {"across": []}], min_contributors=3, pattern="own.csv")
    (project.folder / "own.csv").write_text(
        "table,variable,category,domain\nt,y,,industry=1\nt,y,,industry=2\n"
    )
    assert "a contributor who is alone" in project.run().error
    (project.folder / "own.csv").write_text("table,variable,category,domain\nt,y,,industry=9\n")
    assert "line 2 of own.csv names no estimate" in project.run().error


def test_a_cell_withheld_in_one_period_is_withheld_in_its_changes_and_averages(project):
    project.make_series("1", "2", "3")
    for period in "123":
        set_up(project, FIRMS | ({} if period == "1" else {(1, "N"): [7, 8, 9]}), file=f"{period}.csv")
    project.settings["series"] |= {"changes": {"overlap": False}, "averages": {"span": 2}, "trend": True}
    project.settings["report"]["formats"] = ["csv", "html", "sdmx"]
    project.release()
    rows = public(project).query("status == 'confidential'")
    assert set(rows.domain) == RECTANGLE and set(rows.estimate) == {""}
    assert set(zip(rows.over, rows.versus_period, rows.period, strict=True)) == {
        ("", "", "1"),
        ("", "1", "2"),
        ("average", "", "2"),
        ("trend", "", "3"),
    }
    assert public(project, "databank/t.csv").query("CONF_STATUS == 'C'").TIME_PERIOD.tolist() == ["1"] * 4


@pytest.mark.parametrize(
    "keys",
    [
        {"statistic": "quantile", "probabilities": [0.5]},
        {"statistic": "linear", "formula": "y ~ region", "variables": []},
        {"statistic": "sd"},
        {"statistic": "mean", "columns": ["estimate", "q1"]},
        {"statistic": "mean", "by": [], "show_missing": True},
    ],
)
def test_what_cannot_be_protected_is_refused(project, keys):
    set_up(project, tables=[TOTAL | keys])
    with pytest.raises(InputError, match=r"table 't'.*only totals and what is made from them"):
        project.run()


def test_too_many_cells_and_a_row_without_its_contributor_are_refused(project, monkeypatch):
    frame = set_up(project, contributor="firm", min_contributors=3)
    frame.assign(firm=frame.y.where(frame.y != 10)).to_csv(project.folder / "survey.csv", index=False)
    assert "confidentiality.contributor: column 'firm' is missing in data row 2" in project.run().error
    monkeypatch.setattr("skewci.core.kernels.limits.PROTECTED_CELLS", 15)
    assert "16 cells to protect are past the limit of 15" in project.run().error


def test_without_confidentiality_an_estimate_of_one_row_gets_a_note_in_every_run(project):
    set_up(project)
    del project.settings["confidentiality"]
    for _ in range(2):
        (note,) = project.run().releases[0].notes
        assert "one or two rows, and may disclose them: y industry=1;region=N." in note
    project.settings["reliability"] = [{"when": "n < 3", "action": "suppress"}]
    assert project.run().releases[0].notes == []
