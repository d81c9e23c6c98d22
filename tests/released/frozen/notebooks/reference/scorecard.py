# %% 1
import pandas as pd

import eumetric
from eumetric.book import show_table
from eumetric.book.tabular import ALL_DIGITS
from eumetric.replication import STATUSES, papers, totals

card, PAPERS = eumetric.scorecard(), papers()
counts = totals(card)
assert not counts.failed.any()

titles = {name: paper.title for name, paper in PAPERS.items()}
short = {name: title.split(":")[0] for name, title in titles.items()}
shown = counts.drop(columns="failed").rename(
    index=short, columns=lambda status: status.replace("-", " ").capitalize()
)
show_table(shown.rename_axis("Paper"), "Printed results, by status.")

# %% 2
claims = pd.DataFrame(
    {"Paper": short[name], "How close": paper.claim} for name, paper in PAPERS.items()
)
show_table(claims, "What it means to reproduce each paper.")
meanings = pd.DataFrame(
    {
        "Status": [name.replace("-", " ") for name in STATUSES],
        "Meaning": STATUSES.values(),
    }
)
show_table(
    meanings,
    "The statuses. Rows that reproduce or are calibrated are also tests of the library.",
)

# %% 3
def show_rows(rows, caption):
    details = rows[["conditions", "unit"]].apply(
        lambda row: "; ".join(filter(None, row)), axis=1
    )
    result = (
        rows["where"]
        + ": "
        + rows.quantity
        + (" (" + details + ")").where(details != "", "")
    )
    columns = {
        "Result": result.str.replace("_", " ")
        + (". Note: " + rows.note).where(rows.note != "", ""),
        "Printed": rows.printed,
        "Ours": rows.computed,
        "Within": rows.tolerance,
        "Status": rows.status.str.replace("-", " "),
    }
    show_table(pd.DataFrame(columns), caption, {"Printed": ALL_DIGITS, "Within": ",g"})


for name, title in titles.items():
    show_rows(card[(card.paper == name) & card.headline], title)

# %% 4
for name, title in titles.items():
    rows = card[card.paper == name]
    order = (
        rows.status.map({"calibrated": 1, "reproduces": 2})
        .fillna(0)
        .sort_values(kind="stable")
    )
    show_rows(rows.loc[order.index], f"{title}: {len(rows)} rows")
