format: jb-book
root: chapters/index
parts:
  - caption: Chapters
    numbered: 2
    chapters:
      - file: chapters/foundations/index
        sections:
          - file: chapters/foundations/01_rates
          - file: chapters/foundations/02_cohorts
          - file: chapters/foundations/03_per_recruit
          - file: chapters/foundations/04_recruitment
          - file: chapters/foundations/afterword
      - file: chapters/size_limits/index
        sections:
          - file: chapters/size_limits/01_survival
          - file: chapters/size_limits/02_tags
          - file: chapters/size_limits/03_hooking
          - file: chapters/size_limits/04_yield
          - file: chapters/size_limits/05_gear_and_closures
          - file: chapters/size_limits/06_advice
          - file: chapters/size_limits/afterword
      - file: chapters/bycatch/index
        sections:
          - file: chapters/bycatch/01_yield_loss
          - file: chapters/bycatch/02_uncertainty
          - file: chapters/bycatch/afterword
      - file: chapters/king_crab/index
        sections:
          - file: chapters/king_crab/01_inputs
          - file: chapters/king_crab/02_simulator
          - file: chapters/king_crab/03_options
          - file: chapters/king_crab/04_hindsight
          - file: chapters/king_crab/afterword
      - file: chapters/coastwide/index
        sections:
          - file: chapters/coastwide/01_life_cycle
          - file: chapters/coastwide/02_incidental_deaths
          - file: chapters/coastwide/03_ceilings
          - file: chapters/coastwide/04_river
          - file: chapters/coastwide/05_risk
          - file: chapters/coastwide/06_hatcheries
          - file: chapters/coastwide/afterword
      - file: chapters/seasons/index
        sections:
          - file: chapters/seasons/01_fishery
          - file: chapters/seasons/02_actions
          - file: chapters/seasons/03_lagrange
          - file: chapters/seasons/04_policies
          - file: chapters/seasons/05_advice
          - file: chapters/seasons/afterword
      - file: chapters/fitting/index
        sections:
          - file: chapters/fitting/01_likelihood
          - file: chapters/fitting/02_surplus
          - file: chapters/fitting/03_catch_at_age
          - file: chapters/fitting/04_retrospective
          - file: chapters/fitting/05_harvest_rules
          - file: chapters/fitting/afterword
      - file: chapters/synthesis/index
        sections:
          - file: chapters/synthesis/01_break_even
          - file: chapters/synthesis/02_own_stock
          - file: chapters/synthesis/03_goals
          - file: chapters/synthesis/afterword
      - file: chapters/projects/index
        sections:
          - file: chapters/projects/size_limits
          - file: chapters/projects/bycatch
          - file: chapters/projects/coastwide
          - file: chapters/projects/seasons
          - file: chapters/projects/king_crab
  - caption: Reference
    chapters:
      - file: chapters/reference/teaching
      - file: chapters/reference/real_data
      - file: chapters/reference/scorecard
        sections:
          - file: chapters/reference/audit/funk1983
          - file: chapters/reference/audit/major1983
          - file: chapters/reference/audit/reeves1980
          - file: chapters/reference/audit/crisp
          - file: chapters/reference/audit/staley1978
      - file: chapters/reference/errata
      - file: chapters/reference/glossary
      - file: chapters/reference/symbols
      - file: chapters/reference/api
        sections:
          - file: chapters/reference/api/catch
          - file: chapters/reference/api/growth
          - file: chapters/reference/api/cohort
          - file: chapters/reference/api/per_recruit
          - file: chapters/reference/api/recruitment
          - file: chapters/reference/api/surplus
          - file: chapters/reference/api/escapement
          - file: chapters/reference/api/equilibrium
          - file: chapters/reference/api/troll
          - file: chapters/reference/api/troll_funk
          - file: chapters/reference/api/bycatch
          - file: chapters/reference/api/crab
          - file: chapters/reference/api/crab_reeves
          - file: chapters/reference/api/coast
          - file: chapters/reference/api/seasons
          - file: chapters/reference/api/seasons_staley
          - file: chapters/reference/api/assessment
          - file: chapters/reference/api/tables
          - file: chapters/reference/api/replication
          - file: chapters/reference/api/book
      - file: chapters/reference/bibliography
