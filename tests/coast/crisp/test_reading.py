"""Each field of each format, on an invented coast small enough to check by eye."""

import re

import numpy as np
import pandas as pd
import pytest

from eumetric import InputError, coast

pytestmark = pytest.mark.filterwarnings("ignore::eumetric.coast.TargetWarning")
UNUSED = "N , unused\n" * 11
FILES = {
    "run.opt": f"""2 invented stocks, and a title that begins with a number
2001 , first year
3 , years after the first
toy.bse , base
toy.stk
n , calibrate?
toy.msc
2 , EV
toy.evo
y
toy.idl
N , tables?
{UNUSED}1 , enhanced
0
toy.enh
1 , non-retention
toy.cnr
2 , size limits
early.pnv
late.pnv
toy.fp
3
Y
toy.cei
2003
Y
toy.monte
Y , brood tables
1
2
Y
toy.riv
""",
    "toy.bse": """2
5
2
2001
4
Sea T
Up/River N
.9 .5 .1 0
0 0 0 0
0.5 0.4 0.3 0.2 0.1
0.3 0.9 0.2
0 1
0 1
0 1

Oak Creek , 1.5 1000 0.9 0 1 ,OAK ,2.0
Yew Hatchery\t, 4.0 200 1.0 1 0 ,YEW ,1.5
""",
    "toy.stk": """OAK
0.9E+04 5000 2000 500
.05 .2 .6 0.10000001E+01
.5 .8 .9 1
.1 .1 .1 .1
.1 .3 .3 .3
YEW
6000 3000 1000 100
.1 .4 .9 1
.5 .8 .9 1
.2 .2 .2 .2
.1 .4 .4 .4
""",
    "toy.fp": "1 1 1 1\n1 1 0.5 1\n1 1 1 1\n1 1 1 1\n",
    "toy.msc": "toy.mat , data\nYEW, only the count matters\n",
    "toy.mat": "1999\n OAK, .3 .3 .3 .5 .8 .9\n2002\n OAK, .1 .3 .7 .5 .8 .9\n",
    "toy.evo": "2001\n2003\n2 1 1.1 1.2 log normal INDEP -.1 .4 9\n1 .8 1.3 1 Bootstrap 77\n",
    "toy.idl": "1\nOAK\n2002\n2003\n0.7,1.05\n",
    "toy.enh": "2002\n2003\n2 3.5 0.05 1\n1000 -500\n",
    "toy.cnr": """2001, first
2004, last
1, Sea T
0.3, 1, selectivities
1, 0, 2001
1 ,1 ,60 ,20
1,2,10,20,100, remark 5
1, 3, 0.8
""",
    "early.pnv": "1 2002 2002\n.8\n.4\n.1\n0\n",
    "late.pnv": "1 2004 2005\n.7 1\n.3 1\n.1 1\n0 1\n",
    "toy.cei": """2001
2002
2003
2004
2
1
2004, changes
'... Sea, 1 ...
1
900, 2001
1100, 2002
800, 2003
600, 2004
1
2004

2
500, 2001
500, 2002
0, 2003
0, 2004
0
""",
    "toy.riv": """policy fixed_escapement
  river The Oak
    fishery Up/River N
    mgmt_type weak
    mgmt_years 2002
      2004
    forced_years 2004
    stock OAK
      mgmt_idls 0.9 0.8
      escapements 600 500
    end (stock)
    stock YEW
      escapements 200 100
    end
  end river
end policy
""",
    "toy.monte": """monte Log Normal Indep
 games 3 start_year 2003
 track escapement
 seed 12
 output_config_file toy.config
end
""",
    "toy.config": "config\n output escapement\n stocks 1 OAK\n years 2 2003 2004\n end\nend\n",
}


@pytest.fixture
def read(tmp_path):
    def read(changes=None, corrected=False):
        for name, text in (FILES | (changes or {})).items():
            (tmp_path / name).unlink(missing_ok=True)
            if text is not None:
                (tmp_path / name).write_bytes(text.encode("latin-1"))
        return coast.read_crisp(tmp_path / "run.opt", corrected=corrected)

    return read


def test_every_file_reaches_the_scenario(read):
    toy = read()
    (oak, yew), (sea, net), (river,) = toy.stocks, toy.fisheries, toy.rivers
    assert toy.title.startswith("2 invented") and toy.years == range(2001, 2005)
    assert not toy.density_dependent
    assert (oak.name, oak.hatchery, yew.hatchery) == ("Oak Creek", False, True)
    assert oak.cohorts.tolist() == [18000, 9000, 5000, 2000, 500]
    assert oak.maturation[:, 2:].tolist() == [[m, 1.0000001] for m in (0.6, 0.7, 0.6, 0.6)]
    assert oak.dam_survival.tolist() == [0.9, 0.7, 1.05, 1.05]
    assert yew.enhancement.smolts == {2002: 1000, 2003: -500}
    assert (sea.shaker_mortality, net.shaker_mortality) == (0.3, 0.9)
    assert (net.terminal_for, net.terminal_from_age) == (("OAK", "YEW"), 4)
    assert sea.policy["YEW"].tolist() == [1, 0.5, 1, 1]
    np.testing.assert_allclose(sea.vulnerable[:, 0], [0.1, 0.2, 0.2, 0.3])
    assert list(sea.non_retention.methods.values()) == [
        coast.HarvestRatio(),
        coast.SeasonLength(60, 20),
        coast.Encounters(10, 20, 100),
        coast.SeasonLength.from_share(0.8),
    ]
    assert sea.ceiling.levels == {2003: 800, 2004: 600}
    assert (sea.ceiling.base_catch, sea.ceiling.forced_years) == (1000, {2004})
    assert net.ceiling is None  # the river takes it over
    assert (river.name, river.policy, river.forced_years) == ("The Oak", "weak", {2004})
    assert river.goals[2004].tolist() == [500, 100]
    assert river.survival_in(2004).tolist() == [0.8, 0.8]  # inherited
    assert toy.sampling.rules == {"YEW": coast.LogNormal(-0.1, 0.4), "OAK": coast.Bootstrap(77)}
    assert (toy.sampling.start_year, toy.sampling.games, toy.sampling.seed) == (2003, 3, 12)
    assert coast.monte_carlo(toy).escapement.shape == (3, 4, 2)


def test_defects_are_on_unless_corrected(read, invented):
    original, corrected = read(), read(corrected=True)
    for defect in coast.DEFECTS:
        assert getattr(original, defect)
        assert not getattr(corrected, defect) and not getattr(invented, defect)
    assert (original.ev()[-1].tolist(), corrected.ev()[-1].tolist()) == ([0, 0], [1, 1])


def test_dos_files_in_another_letter_case_read_the_same(read):
    plain = coast.simulate(read())
    dos = {name: text.replace("\n", "\r\n") + "\x1a\x1a9 \xe9" for name, text in FILES.items()}
    dos |= {"TOY.STK": dos["toy.stk"]}
    del dos["toy.stk"]
    changes = {"toy.stk": None, **dos}
    pd.testing.assert_frame_equal(coast.simulate(read(changes)).stocks, plain.stocks)


def test_the_option_file_may_end_after_the_ceilings(read):
    toy = read({"run.opt": FILES["run.opt"].partition("\n2003\n")[0]})
    assert not toy.rivers and toy.fishery("Up/River N").ceiling
    with pytest.raises(InputError, match="start_year"):
        coast.monte_carlo(toy)


def test_the_built_in_hatchery_becomes_data(read):
    renamed = {name: text.replace("YEW", "GSH") for name, text in FILES.items()}
    with pytest.raises(InputError, match=r"toy\.bse, line 17: .*GST"):
        read(renamed)
    toy = read({name: text.replace("OAK", "GST") for name, text in renamed.items()})
    assert (toy.stock("GSH").surplus_like, toy.stock("GSH").surplus_limit) == ("GST", 5000)


@pytest.mark.parametrize("name", FILES)
def test_a_missing_file_is_named(read, name):
    with pytest.raises(InputError, match=re.escape(name)):
        read({name: None})


@pytest.mark.parametrize("name", [name for name in FILES if name != "toy.msc"])
def test_a_file_cut_short_names_itself_and_its_line(read, name):
    lines = FILES[name].splitlines()
    if name == "toy.monte":
        lines = ["monte", "games", "3", "start_year", "2003", "end"]
    needed = len(lines) - (name in ("toy.riv", "toy.monte"))  # Their last `end` is optional.
    for kept in {0, 1, len(lines) // 2 + 1, needed - 1} - {needed}:
        with pytest.raises(InputError, match=rf"{re.escape(name)}, line {max(kept, 1)}:|but only"):
            read({name: "\n".join(lines[:kept])})


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("run.opt", "n , cal", "Y , cal", "line 6: calibration"),
        ("run.opt", "2 , size", "2000000000 , size", "line 29: .* but only 14 lines follow"),
        ("run.opt", "3 , years", "1e12 , years", "line 3: .*at most 9999"),
        ("toy.bse", "2\n5", "999999999999\n5", "line 1: .* but only 16 lines follow"),
        ("toy.bse", "2001", "2000", "line 4: the first year is 2000"),
        ("toy.bse", "Sea T", "Sea X", "line 6: .*must end in T, N or S"),
        ("toy.bse", ".9 .5", "90 .5", "line 8: a proportion not vulnerable must be"),
        ("toy.bse", "1.5 1000", "7.5 1000", "line 16: the productivity"),
        ("toy.stk", "YEW", "ELM", "line 7: expected the stock YEW"),
        ("toy.stk", "5000", "nan", "line 2: expected a number"),
        ("toy.stk", "5000", "1e999", "line 2: .*finite"),
        ("toy.mat", "2002", "1999", "line 3: 1999 is listed twice"),
        ("toy.evo", "1.3 1 ", "1.3 ", "line 4: expected a number for the EV of 2003"),
        ("toy.evo", "1.3 1 ", "1.3 1 1 ", "line 4: after the EV of 2003"),
        ("toy.evo", "\n1 .8", "\n3 .8", "line 4: the stock number"),
        ("toy.idl", "OAK", "oak", "line 2: the base file has no stock 'oak'"),
        ("toy.enh", "2003", "9999", "line 4: the file ends before the smolts of 2004"),
        ("toy.cnr", "1, 3, 0.8", "1, 4, 0.8", "line 8: the method"),
        ("toy.cnr", ",60 ", ",0 ", "line 6: retention_days"),
        ("toy.cei", "2002\n2003", "2003\n2003", "line 3: ceilings must begin after"),
        ("toy.cei", "800, 2003", "800, 2005", "line 12: expected the ceiling of 2003"),
        ("toy.cei", "1\n2004, ch", "900000000\n2004, ch", "line 7: expected a number"),
        ("toy.riv", "Up/River N", "Down N", "line 3: the base file has no fishery"),
        ("toy.riv", "      2004", "      2009", "line 6: a year of river management"),
        ("toy.riv", "600 500", "600", "line 10: escapements has 1 values for 2"),
        ("toy.riv", "weak", "combined", "line 2: the river The Oak has no escapements"),
        ("toy.monte", "games", "Games", "line 2: expected seed or games"),
        ("toy.config", "OAK", "ELM", "line 3: the base file has no stock"),
    ],
)
def test_an_inconsistent_file_names_itself_and_its_line(read, name, old, new, message):
    assert old in FILES[name]
    with pytest.raises(InputError, match=f"{re.escape(name)}, {message}"):
        read({name: FILES[name].replace(old, new, 1)})
