"""The lines on the page "Try it on real data" print the results that it states."""

import re
import shutil

import pytest
from support import ROOT

PAGE = (ROOT / "chapters/reference/real_data.md").read_text("utf-8")
SECTIONS = re.split(r"^## ", PAGE, flags=re.MULTILINE)[1:]
FOLDERS = {
    "hake": "hake_growth",
    "albacore": "albacore",
    "cod": "north_sea_cod",
    "flounder": "yellowtail",
    "chinook": "kuskokwim",
    "crab": "crab_survey",
}
BY_FOLDER = {FOLDERS[section.splitlines()[0].split()[-1]]: section for section in SECTIONS}


@pytest.mark.parametrize("name", FOLDERS.values())
def test_the_lines_print_the_stated_result(name, public_data, tmp_path, monkeypatch, capsys):
    section = BY_FOLDER[name]
    [(lines, result)] = re.findall(r"```python\n(.+?)```\n\n```text\n(.+?)```", section, re.DOTALL)
    # A reader has only the files that the page links to, except where it asks for a conversion.
    for path in (public_data / name).iterdir():
        if f"/{path.name})" in section or (name == "yellowtail" and f"`{path.stem}`" in section):
            shutil.copy(path, tmp_path)
    monkeypatch.chdir(tmp_path)
    exec(lines, {})
    assert capsys.readouterr().out == result
