"""A real LibreOffice opens and saves our files, with its default options, in three locales."""

import csv
import shutil
import subprocess
from unittest import mock

import openpyxl
import pandas as pd
import pytest
from support.templates import FOLDERS, loaded, loaders

from eumetric import bycatch, copy_tables, data_dir, tables
from eumetric.tables import reader

pytestmark = [
    pytest.mark.libreoffice,
    pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice's soffice on PATH"),
]
FORMATS = ["csv", "xlsx"]
PROFILE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>{}</value></prop>
</item>
</oor:items>
"""
# What each locale makes of 0.016: on opening a plain CSV file, and on saving a workbook as CSV.
LOCALES = {"en-US": (0.016, "0.016"), "de-DE": (16, "0,016"), "fr-FR": ("0.016", "0,016")}
RESULTS = pd.DataFrame({"x": [0.016, -0.101, 13.624, 1234.567, 1.234e-06, 1e-05, 0.5, 72000]})
TAG_CODE = {"tag_code": tables.Label()}
# The most files to name on one command line.
BATCH = 200
# Beside what the folder loaders read: a table with a loader of its own, and codes like dates.
ALSO = {"major1983": {"catch"}, "funk1983": {"tag_recoveries"}}


def tables_read(name):
    """The tables that a folder's loaders open. The rest are the paper's, and no one's template."""
    with mock.patch.object(reader, "_content", wraps=reader._content) as opened:
        loaded(name, data_dir(name))
    return {call.args[0].stem for call in opened.call_args_list}


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    """Every file to open, in one folder, named FOLDER--FORMAT--TABLE so that one run takes all."""
    flat = tmp_path_factory.mktemp("originals")
    for name in filter(loaders, FOLDERS):
        wanted = tables_read(name) | ALSO.get(name, set())
        for form in FORMATS:
            for path in copy_tables(name, tmp_path_factory.mktemp(name), xlsx=form == "xlsx"):
                if path.suffix == f".{form}" and path.stem in wanted:
                    path.rename(flat / f"{name}--{form}--{path.name}")
    shutil.copy(data_dir("invented_stock") / "groups.csv", flat / "unprotected.csv")
    tables.write_csv(RESULTS, flat / "results.csv")
    return sorted(flat.iterdir())


def open_and_save(paths, locale, scratch):
    """Have LibreOffice save each file in both formats, and return the folder that holds them."""
    profile, saved = scratch / "profile", scratch / "saved"
    (profile / "user").mkdir(parents=True)
    (profile / "user/registrymodifications.xcu").write_text(PROFILE.format(locale))
    office = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless"]
    for form in FORMATS:
        for start in range(0, len(paths), BATCH):
            job = ["--convert-to", form, "--outdir", saved, *paths[start : start + BATCH]]
            subprocess.run([*office, *job], check=True, capture_output=True, timeout=900)
    assert len(list(saved.iterdir())) == len(FORMATS) * len(paths)
    return saved


@pytest.mark.parametrize("locale", LOCALES)
def test_every_template_comes_back_with_the_same_values(originals, tmp_path, locale):
    """One test a locale, so that workers who share the tests do not repeat the conversions."""
    saved = open_and_save(originals, locale, tmp_path)
    check_that_the_locale_is_in_force(saved, locale)
    for name in filter(loaders, FOLDERS):
        expected = loaded(name, data_dir(name))
        for opened in FORMATS:
            for form in FORMATS:
                folder = tmp_path / f"{name}, {opened} saved as {form}"
                folder.mkdir()
                for path in saved.glob(f"{name}--{opened}--*.{form}"):
                    shutil.copy(path, folder / path.name.rpartition("--")[2])
                assert loaded(name, folder) == expected, folder.name
    for form in FORMATS:
        results = tables.read(saved / f"results.{form}", {"x": tables.Number(minimum=-1)})
        assert results.rows.x.tolist() == RESULTS.x.tolist()
        codes = tables.read(saved / f"funk1983--xlsx--tag_recoveries.{form}", TAG_CODE)
        assert codes.rows.tag_code.iloc[0] == "13/07/13"
        for opened in FORMATS:
            catch = bycatch.read_catch(saved / f"major1983--{opened}--catch.{form}")
            assert catch.equals(bycatch.catch_1979())


def check_that_the_locale_is_in_force(saved, locale):
    opened, written = LOCALES[locale]
    header, females, _ = openpyxl.load_workbook(saved / "unprotected.xlsx").active.values
    assert females[header.index("k_per_month")] == opened
    lines = (saved / "invented_stock--xlsx--groups.csv").read_text("latin-1").splitlines()
    assert any(written in cells for cells in csv.reader(lines))
