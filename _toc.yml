format: jb-book
root: chapters/index
parts:
  - caption: Chapters
    numbered: 2
    chapters:
      - file: chapters/size_limits/index
        sections:
          - file: chapters/size_limits/01_survival
          - file: chapters/size_limits/02_tags
          - file: chapters/size_limits/03_hooking
          - file: chapters/size_limits/04_yield
          - file: chapters/size_limits/05_gear_and_closures
          - file: chapters/size_limits/06_advice
  - caption: Reference
    chapters:
      - file: chapters/reference/scorecard
      - file: chapters/reference/bibliography
