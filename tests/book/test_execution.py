"""When a build runs a notebook again, and when it forks."""

import json
import shutil
import sys

import numpy as np
import pytest
from support.books import build, built_page, make_book, run, write_notebook

READ = 'from pathlib import Path; print("M is", Path({!r}).read_text())'
TELL_FORKS = """import os, sys
os.register_at_fork(before=lambda: print("forks; vl-convert", "vl_convert" in sys.modules))"""
SIX_PAGES = {f"page{number}": "# Page" for number in range(6)}  # Sphinx reads five without forking


@pytest.fixture
def book(tmp_path):
    return tmp_path / "book"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def test_each_page_follows_the_folder_beside_it(book):
    make_book(book, **dict.fromkeys(["bass/page", "cod/page"], READ.format("my_stock/m.csv")))
    write(book / "bass/my_stock/m.csv", "0.1")
    write(book / "cod/my_stock/m.csv", "0.3")
    assert "M is 0.1" in built_page(book, "bass/page")
    assert "M is 0.3" in (book / "_build/html/cod/page.html").read_text("utf-8")
    write(book / "bass/my_stock/m.csv", "0.2")
    assert "M is 0.2" in built_page(book, "bass/page")


def test_a_page_follows_a_file_in_the_book_that_it_only_looked_for(book):
    make_book(book, page='import os; print("found", os.path.exists("far/prices.xlsx"))')
    assert "found False" in built_page(book)
    write(book / "far/prices.xlsx", "")
    assert "found True" in built_page(book)


def test_a_page_follows_files_folders_and_modules_outside_the_book(book, tmp_path):
    code = """import os, sys; sys.path.append("../code"); import helper
print("got", open("../m.csv").read(), len(os.listdir("../stock")), helper.K)"""
    make_book(book, page=code)
    for name, text in {"m.csv": "0.1", "stock/a.csv": "", "code/helper.py": "K = 5"}.items():
        write(tmp_path / name, text)
    assert run(tmp_path, "-m", "compileall", "code").returncode == 0  # the kernel opens the .pyc
    assert "got 0.1 1 5" in built_page(book)
    write(tmp_path / "m.csv", "0.2")
    assert "got 0.2 1 5" in built_page(book)
    write(tmp_path / "stock/b.csv", "")
    assert "got 0.2 2 5" in built_page(book)
    write(tmp_path / "code/helper.py", "K = 60")
    shutil.rmtree(book / "_build/.doctrees")  # as `jupyter-book clean` does
    assert "got 0.2 2 60" in built_page(book)


def test_a_page_follows_eumetric_data(book, tmp_path):
    make_book(
        book, page='import os; print("M is", open(os.environ["EUMETRIC_DATA"] + "/m").read())'
    )
    write(book / "data/m", "0.1")
    write(tmp_path / "other/m", "0.2")
    assert "M is 0.1" in built_page(book, EUMETRIC_DATA="")
    assert "M is 0.2" in built_page(book, EUMETRIC_DATA="../other")


def test_neither_prose_nor_a_notebooks_own_writing_reruns_it(book):
    code = """import os, eumetric.book
for path in ("runs.txt", "../runs.txt"):
    with open(path, "a+") as file:
        file.write("run")
eumetric.book.subplots()
os.listdir("..")"""
    make_book(book, page=code)
    built_page(book)
    runs = (book / "runs.txt").read_text()
    write_notebook(book / "page.ipynb", code, "# Other words")
    write(book / "map.png", "")
    assert "Other words" in built_page(book)
    assert (book / "runs.txt").read_text() == runs


def test_a_failed_build_leaves_no_stale_page(book, tmp_path):
    make_book(book, page=READ.format("../m.csv"), second='assert open("../sound").read()')
    write(tmp_path / "m.csv", "0.1")
    write(tmp_path / "sound", "yes")
    built_page(book)
    write(tmp_path / "m.csv", "0.2")
    write(tmp_path / "sound", "")
    assert build(book).returncode != 0
    write(tmp_path / "sound", "yes")
    assert "M is 0.2" in built_page(book)


def test_a_slow_first_scan_of_fonts_does_not_fail_the_build(book, tmp_path):
    code = """import threading
timer = threading.Timer
threading.Timer = lambda seconds, call: timer(0, call)  # so that any scan is slow
import matplotlib.font_manager
print("run", file=open("../runs", "a"), flush=True)"""
    make_book(book, page=code)
    assert "font cache" not in built_page(book, MPLCONFIGDIR=str(tmp_path / "matplotlib"))
    assert (tmp_path / "runs").read_text().split() == ["run", "run"]


def test_lasting_stderr_fails_each_build_but_is_not_kept(book):
    make_book(book, page='import os, sys; sys.stderr.write(os.environ["NOISE"]);')
    for _ in range(2):
        result = build(book, NOISE="a doubt")
        assert result.returncode != 0
        assert "stderr was found" in result.stderr
    assert "a doubt" not in built_page(book, NOISE="")


@pytest.mark.parametrize(("workers", "forks"), [(1, set()), (2, {"forks; vl-convert False"})])
def test_workers_is_a_switch_and_no_fork_follows_vl_convert(book, workers, forks):
    make_book(book, SIX_PAGES)
    with (book / "_config.yml").open("a") as config:
        config.write(f"    eumetric_workers: {workers}\n")
    result = build(book, TELL_FORKS)
    assert result.returncode == 0, result.stderr
    told = {f"forks; vl-convert {loaded}" for loaded in (True, False)}
    assert {line for line in told if line in result.stdout} == forks


def test_forked_kernels_follow_their_files_and_the_libraries_that_they_share(book, tmp_path):
    code = READ.format("../m.csv") + "; import sys; print('shared', 'sympy' in sys.modules)"
    make_book(book, SIX_PAGES, **dict.fromkeys(["page", "second", "third"], code))
    with (book / "_config.yml").open("a") as config:
        config.write("    eumetric_workers: 2\n")
    for m in ("0.1", "0.2"):
        write(tmp_path / "m.csv", m)
        assert f"M is {m}\nshared {sys.platform == 'linux'}" in built_page(book)
    records = [path.read_text() for path in book.glob("_build/.jupyter_cache/*/opened.json")]
    assert [json.dumps(np.__file__) in record for record in records] == [True] * 3


def test_a_mac_does_not_fork_unless_asked(tmp_path):
    code = """import importlib, sys
from eumetric.book.sphinx import execution
sys.platform = "darwin"
print(importlib.reload(execution).WORKERS)"""
    assert run(tmp_path, "-c", code).stdout == "1\n"
