"""A house style lies under the config that names it."""

import pytest
import yaml

from skewci import InputError
from skewci.core.config.bundled import TEMPLATES
from skewci.release.editions import read_order

CONFIG = {
    "data": {"path": "a.csv"},
    "design": {"weight": "w"},
    "tables": [{"name": "t", "statistic": "count"}],
}


def edition(folder, **keys):
    (folder / "config.yaml").write_text(yaml.safe_dump(CONFIG | keys))
    return read_order(folder / "config.yaml").editions[0]


def test_the_config_s_keys_win_and_the_style_s_paths_start_at_its_folder(tmp_path):
    (tmp_path / "office").mkdir()
    style = "report: {paper: Letter, stylesheet: a.css, symbols: {suppressed: Q}}\nreliability: nchs"
    (tmp_path / "office/house.yaml").write_text(style)
    found = edition(
        tmp_path, style="office/house.yaml", report={"paper": "A4", "symbols": {"not_available": "N"}}
    )
    report = found.config().report
    assert (report.paper, report.stylesheet) == ("A4", tmp_path.resolve() / "office/a.css")
    assert report.symbols.used == {"suppressed": "Q", "not_available": "N", "confidential": "[c]"}
    assert found.config().reliability == ["nchs"] and "style" not in found.written


@pytest.mark.parametrize("path", sorted((TEMPLATES / "styles").iterdir()), ids=lambda path: path.stem)
def test_a_built_in_style_is_found_by_name(tmp_path, path):
    stated = yaml.safe_load(path.read_text())["report"]
    assert edition(tmp_path, style=path.stem).config().report.model_dump(exclude_unset=True) == stated


@pytest.mark.parametrize(("name", "said"), [("journal", "medical-journal"), ("config.yaml", "may hold only")])
def test_a_wrong_style_is_refused(tmp_path, name, said):
    with pytest.raises(InputError, match=f"style: .*{said}"):
        edition(tmp_path, style=name)
