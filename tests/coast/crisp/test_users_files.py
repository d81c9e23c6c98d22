"""The invented coast as users keep and mistype it: the same results, or the place and the cause."""

import re
import shutil
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eumetric import InputError, InputWarning, coast, data_dir

pytestmark = pytest.mark.filterwarnings("ignore::eumetric.coast.TargetWarning")
SOURCE = data_dir("invented_crisp")
OTHER_SCENARIOS = {"ceilings.opt", "river_joint.opt", "river_separate.opt", "README.md"}
NAMES = sorted({path.name for path in SOURCE.rglob("[a-z]*.*")} - OTHER_SCENARIOS - {"coast.evo"})


class Copy:
    """A user's copy of the coast. `monte.opt` names a file of every kind."""

    def __init__(self, folder):
        self.folder = shutil.copytree(SOURCE, folder)

    def path(self, name):
        return self.folder / ("" if name.endswith(".opt") else "input") / name

    def edit(self, name, old, new):
        text = self.path(name).read_text("utf-8")
        assert old in text
        self.path(name).write_text(text.replace(old, new, 1), "utf-8")

    def rewrite(self, change):
        for path in map(self.path, NAMES):
            path.write_bytes(change(path.read_text("utf-8")))

    def read(self, edited=""):
        own = {"separate.riv": "river_separate.opt", "ceilings.opt": "ceilings.opt"}
        return coast.read_crisp(self.folder / own.get(edited, "monte.opt"))


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path / "my coast")


def results(scenario):
    run = coast.simulate(scenario)
    return run.stocks.to_csv(), run.fisheries.to_csv(), coast.original_ev(scenario).tolist()


@pytest.fixture(scope="module")
def plain():
    return results(coast.read_crisp(SOURCE / "monte.opt"))


@pytest.mark.parametrize(
    ("encoding", "mark"),
    [
        *((name, "\ufeff") for name in ("utf-8", "utf-16-le", "utf-16-be")),
        *((name, "") for name in ("utf-8", "utf-16-le", "utf-16-be", "cp1252")),
    ],
)
def test_an_encoding_keeps_the_results_and_the_names(copy, plain, encoding, mark):
    copy.edit("coast.bse", "Marrow Fork", "Rivière d’Œil – aval")
    copy.rewrite(lambda text: (mark + text.replace("\n", "\r\n")).encode(encoding))
    assert results(copy.read()) == plain
    assert copy.read().stock("MRW").name == "Rivière d’Œil – aval"


@pytest.mark.parametrize("encoding", ["cp437", "cp850", "mac_roman"])
def test_an_old_code_page_keeps_the_results(copy, plain, encoding):
    copy.edit("coast.bse", "Marrow Fork", "Grüne à Río")
    copy.edit("coast.cei", "Outer T", "Grüne à Río")
    copy.rewrite(lambda text: text.encode(encoding))
    assert results(copy.read()) == plain


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (" ", "\t"),
        (" +,", "\xa0,"),
        ("\n", "  \t\n"),
        ("\n", "\n   "),
        ("\n", ",,,\n"),
        ("\n", "\r"),
        ("\n", "\r\r\n"),
        (r"\n\Z", ""),
        (r"\Z", "\n\n,,,\n \n"),
        (r"\Z", "\x1a\0\0junk"),
        (r"\Z", "\0\0\0"),
    ],
)
def test_blanks_and_line_ends_change_nothing(copy, plain, old, new):
    copy.rewrite(lambda text: re.sub(old, new, text).encode())
    assert results(copy.read()) == plain


@pytest.mark.parametrize(
    "form",
    [
        '"Old runs/my {}"',
        "'Old runs\\my {}' the usual one",
        "“Old runs/my {}”",
        "Old runs/my {}",
        "old RUNS\\MY {} the usual one",
        "..\\MY COAST\\input\\..\\Old runs\\my {}",
        ".//Old runs\\\\my {}",
        "{folder}/Old runs/my {}",
    ],
)
def test_a_name_may_be_written_in_many_ways(copy, plain, form):
    (copy.folder / "Old runs").mkdir()
    named = {"coast.stk": "monte.opt", "coast.mat": "coast.msc", "coast.config": "coast.monte"}
    for name, within in named.items():
        copy.path(name).rename(copy.folder / "Old runs" / f"my {name}")
        written = form.format(name, folder=copy.folder)
        if within == "coast.monte":  # Here another keyword may follow, so a remark may not.
            written = written.removesuffix(" the usual one")
        copy.edit(within, f"input/{name}", written)
    assert results(copy.read()) == plain


def test_the_option_file_is_found_in_any_case_from_any_folder(copy, plain, monkeypatch):
    monkeypatch.chdir(copy.folder / "input")
    assert results(coast.read_crisp("..\\MONTE.OPT")) == plain


def test_an_exact_name_is_preferred_and_two_near_ones_are_refused(copy, plain):
    if copy.path("COAST.FP").exists():  # This disk ignores case, so it cannot hold both.
        return
    copy.path("COAST.FP").write_text("wrong")
    assert results(copy.read()) == plain
    copy.path("coast.fp").rename(copy.path("Coast.fp"))
    with pytest.raises(InputError, match=r"monte\.opt, line \d+: .* any of COAST\.FP, Coast\.fp"):
        copy.read()


def test_a_file_beside_the_one_that_names_it_is_a_last_resort(copy, plain):
    copy.edit("coast.msc", "input/", "")
    with pytest.warns(InputWarning, match=r"coast\.msc, line 1: .* not beside the option file"):
        assert results(copy.read()) == plain


@pytest.mark.parametrize("start", [b"PK\x03\x04\x14\0", b"{\\rtf1 5", b"\xff\xfe\0\0005\0\0\0\n"])
def test_a_file_that_is_not_text_is_refused(copy, start):
    copy.path("coast.bse").write_bytes(start)
    with pytest.raises(InputError, match=r"coast\.bse: is not plain text"):
        copy.read()


def test_a_huge_file_is_refused_unread(copy):
    with copy.path("coast.fp").open("ab") as file:
        file.truncate(50_000_001)
    with pytest.raises(InputError, match=r"coast\.fp: .* over the limit of 50,000,000"):
        copy.read()


def test_a_shorter_run_may_leave_later_data_unused(copy):
    whole = coast.simulate(copy.read("ceilings.opt")).stocks
    copy.edit("ceilings.opt", "2015 ", "2008 ")
    short = coast.simulate(copy.read("ceilings.opt")).stocks
    assert short.escapement.tolist() == whole.query("year <= 2008").escapement.tolist()


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("monte.opt", "\nY                     , RelHR", "\n\n\nY , RelHR"),
        ("monte.opt", "reports               , unused", ""),
        ("monte.opt", "N                     , calibrate", "0 , calibrate"),
        ("random.evo", "\n4 0.69", "\n4\n\n0.69"),
        ("random.evo", "Bootstrap\n", "BOOTSTRAP as agreed in 1995\n"),
        ("random.evo", "Indep -0.05 0.35", "Independent\n-0.05 0.35"),
        ("random.evo", "4711", str(4711 + 2**31 - 1)),
        ("coast.cei", "2009 2010 2013", "2013,2009\n2010"),
        ("coast.cnr", "1, 3, 0.8", "-1,3,0.8"),
        ("coast.mat", "2000\n", "1999\n"),
        ("coast.monte", "monte Bootstrap", "monte"),
        ("coast.monte", "end monte", ""),
        ("joint.riv", "river Quillon", "river end of the stock fishery"),
    ],
)
def test_a_harmless_change_gives_the_same_results(copy, plain, name, old, new):
    copy.edit(name, old, new)
    assert results(copy.read()) == plain


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        # Names
        ("monte.opt", "input/coast.bse", "C:\\crisp\\coast.bse", "4: .*Windows drive"),
        ("monte.opt", "input/coast.bse", "input", "4: there is no file 'input'"),
        ("monte.opt", "input/coast.bse", "x" * 5000, "4: there is no file 'xxx"),
        ("monte.opt", "input/coast.bse", "MONTE.opt", "4: 'MONTE.opt' is this file itself"),
        ("coast.msc", "input/coast.mat", "input/coast.msc", "1: .* is this file itself"),
        ("coast.monte", "input/coast.config", "monte.opt", "6: .* is the option file itself"),
        ("coast.monte", "input/coast.config", "", "6: the line ends before the name"),
        # Years
        ("random.evo", "2001 ,", "01 ,", "1: write the first year of the data in full"),
        ("coast.mat", "2004", "04", "10: write the year .* in full"),
        ("coast.mat", "2004", "2003", "10: 2003 is listed twice"),
        ("sport.pnv", "2011\n2011", "11\n11", "2: write the first year in full"),
        ("coast.idl", "1999\n2011", "2011\n1999", "4: the last year cannot be before 2011"),
        ("coast.monte", "2007", "07", "4: write the start year in full"),
        ("coast.monte", "  start_year 2007\n", "", "6: there is no start_year, so a bootstrap"),
        ("coast.cei", "2009 2010 2013", "2009 10 2013", "20: .*forced year .*; got 10"),
        ("coast.cei", "2009 2011 2012", "2006 2011 2012", "7: .*from 2007 to 2014; got 2006"),
        ("coast.cei", "2009 2011 2012", "2009 2011 2021", "7: .*from 2007 to 2014; got 2021"),
        ("coast.cei", "2009 2011 2012", "2011 2009 2012", "7: the change years must ascend"),
        ("coast.cei", "2009 2011 2012", "2009 2009 2012", "7: .*with none twice"),
        ("joint.riv", "mgmt_years 2008 2009", "mgmt_years 2008 2008", "6: 2008 is listed twice"),
        ("joint.riv", "forced_years 2008", "forced_years 08", "7: a year of river management"),
        # Counts
        ("coast.bse", "6 , fisheries", "6000000000", "3: .* but only 27 lines follow"),
        ("coast.idl", "2\nQUP", "2000000000\nQUP", "1: the number of stocks must be"),
        ("coast.cei", "3 , forced", "3000000000 , forced", "20: expected a number for one of"),
        ("coast.config", "stocks 2", "stocks 2000000000", "4: the base file has no stock 'end'"),
        ("random.evo", " 0.63 Bootstrap", "", "4: .*row that begins on line 3 must have .* 15"),
        ("random.evo", " 0.63 ", " 0.63 0.63 ", "3: after the EV of 2015 comes 0.63"),
        # Numbers and words
        ("coast.enh", "0 120000 180000", "0 120,000 180,000", "4: 120,000 would be read as two"),
        ("coast.fp", "1 1.1 1", "1 1,1 1", "16: 1,1 would be read as two"),
        ("coast.cnr", "0.41, 0.93", "0,41, 0,93", "4: 0,41 would be read as two"),
        ("coast.fp", "1 1 1 1 1 1", "1;1;1;1;1;1", "1: expected a number .* got '1;1"),
        ("coast.stk", "98000", "98_000", "2: expected a number for a cohort of QUP"),
        ("coast.stk", "98000", "98.0.0", "2: expected a number for a cohort of QUP"),
        ("coast.stk", "98000", "-98000", "2: a cohort of QUP must be .* at least 0"),
        ("coast.enh", "-50000", "−50000", "4: expected a number for the smolts of 2010"),
        ("random.evo", "Indep 1.02 0.2", "1.02 0.2 0", "7: expected Log Normal Indep or"),
        ("joint.riv", "Quillon N", "Quillon N, the net", "3: the base file has no fishery"),
        ("joint.riv", "  end river\n", "", "19: expected river or end; got 'policy'"),
        ("separate.riv", "  end river\nend policy\n", "", "28: the file ends before fishery or"),
    ],
)
def test_a_mistake_is_refused_with_its_file_line_and_cause(copy, name, old, new, message):
    copy.edit(name, old, new)
    with pytest.raises(InputError, match=f"{re.escape(name)}, line {message}"):
        copy.read(name)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("monte.opt", "Y                     , river", "1 , river", r"\d+: .*'1' counts as N"),
        ("monte.opt", "brood tables?", "\nN , brood tables?", "50: this Y follows the last item"),
        ("coast.fp", "1 1.1 1", "1 1 1.1 1", "75: the last year has 1 of its 30 scalars"),
        ("coast.stk", "0.120 0.310", "0.120 0.120 0.310", "50: 1.000 follows the harvest rates"),
        ("troll.pnv", "2010", "2009", "7: 0.02 follows the 4 ages of 2007 to 2009"),
        ("sport.pnv", "2011\n2011", "2101\n2101", "3: the data for 2101 to 2101 have no effect"),
        ("coast.idl", "2009", "2008", "9: 0.9 follows the last year's survival"),
        ("coast.enh", "0 0 0 -3", "0 0 0 0 -3", "8: 250000 follows the smolts of 2013"),
        ("coast.mat", "2009", "2090", "22: 2090 is far from the other years"),
        ("coast.cnr", "\n0 , 2009\n", "\n0 , 2008\n0 , 2009\n", "52: .*for 2009, not 2008"),
        ("coast.cnr", "5200, 8800, 61000", "5,200, 8,800, 61,000", "6: 800 follows the landed"),
        ("coast.cei", "2009 2010 2013", "2009 2009 2013", "20: 2009 is forced twice"),
        ("coast.cei", "3 , forced", "2 , forced", "20: 2013 follows the 2 forced years"),
        ("random.evo", "Bootstrap\n", "Bootstarp\n", "3: 'Bootstarp' is read as a remark"),
        ("random.evo", "Log Normal", "LogNormal", "4: 'LogNormal .* is read as a remark"),
        ("random.evo", " Normal Indep 1.02", "\nNormal Indep 1.02", "8: 'Normal' is read as a"),
        ("random.evo", "2001 , first year\n2015", "2002\n2016", "2: there is no EV for 2001"),
        ("coast.monte", "Bootstrap\n  seed", "Bootstrap seed", "1: 'seed 86420' is read as a"),
        ("coast.monte", "games 4", "games 4\ngames 5", "4: games is given twice"),
        ("coast.monte", "2007", "2070", "4: the run ends before 2070"),
        ("joint.riv", "2008 2009 2010", "2009 2008 2010", "6: mgmt_years are out of order"),
        ("joint.riv", "2009 2013\n", "2009 2012\n", "7: 2012 is not among mgmt_years"),
        ("joint.riv", "2009 2013\n", "2009\nforced_years 2013\n", "8: forced_years is given twice"),
        ("joint.riv", "Torvane N", "Torvane N\nmgmt_type weak", "23: mgmt_type has no effect"),
        ("joint.riv", "stock TVW", "stock TVW escapements 1 2 3 4 5", "26: a stock's escapements"),
        (
            "separate.riv",
            "2009 2012\n",
            "2009 2012 escapements 1 2 3 4 5\n",
            "21: escapements have",
        ),
    ],
)
def test_what_the_original_takes_in_silence_is_doubted(copy, name, old, new, message):
    copy.edit(name, old, new)
    with pytest.warns(InputWarning, match=f"{re.escape(name)}, line {message}"):
        copy.read(name)


@pytest.mark.parametrize(
    ("name", "old", "new", "line"),
    [("coast.bse", "2.050", "5.050", 26), ("coast.idl", "0.68", "1.68", 5)],
)
def test_a_doubt_about_a_stock_is_given_once_at_its_own_line(copy, name, old, new, line):
    copy.edit(name, old, new)
    with pytest.warns(InputWarning) as doubts:
        copy.read()
    (doubt,) = doubts
    assert str(doubt.message).startswith(f"{copy.path(name)}, line {line}: ")


def test_a_huge_count_ends_with_the_file_that_it_counts(copy):
    copy.edit("monte.opt", "5                     , stocks", "5000000000 , stocks")
    with pytest.raises(InputError, match=r"random\.evo, line 7: .*stock 6 of the 5000000000"):
        copy.read()


def test_a_mistyped_last_year_shows_in_the_error(copy):
    copy.edit("monte.opt", "2015 ", "1015 ")
    with pytest.raises(InputError, match=r"coast\.fp, line 75: .*run is from 2001 to 3016"):
        copy.read()


@given(
    name=st.sampled_from(NAMES),
    position=st.integers(0, 10_000),
    word=st.sampled_from(["", "\n", "0", "-1", "99", "1e18", "1e999", "x", "end", '"', "..", "²"]),
)
def test_any_wrong_word_is_read_or_refused_with_a_line(tmp_path_factory, name, position, word):
    copy = Copy(tmp_path_factory.mktemp("wrong") / "coast")
    text = copy.path(name).read_text("utf-8")
    words = list(re.finditer(r"[^\s,]+", text))
    start, end = words[position % len(words)].span()
    copy.path(name).write_text(text[:start] + word + text[end:], "utf-8")
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        try:
            assert len(copy.read(name).stocks) == 5
        except InputError as problem:
            assert re.match(r".*\.\w+, line \d+: \S", str(problem))
