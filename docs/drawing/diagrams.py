"""Write the book's diagrams to chapters/pictures/: `python docs/drawing/diagrams.py`."""

import diagrams_ideas as ideas
import diagrams_years as years
from svg import store

DIAGRAMS = (
    years.troll_year,
    years.bycatch_year,
    years.crab_year,
    years.coast_year,
    years.seasons_year,
    years.assessment_year,
    ideas.costates,
    ideas.harvest_rule_loop,
    ideas.cohort_diagonal,
    ideas.shared_ceiling,
    ideas.river_goals,
)

if __name__ == "__main__":
    for draw in DIAGRAMS:
        sheet = draw()
        store(sheet.name, sheet.svg())
