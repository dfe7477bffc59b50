site_name: IWLT Planner
site_description: Plan city freight over canals and streets, in QGIS
theme:
  name: readthedocs
  highlightjs: false
validation:
  omitted_files: warn
  anchors: warn
nav:
  - Start: index.md
  - Tutorial: tutorial.md
  - The plugin: plugin.md
  - Your city:
      - Your own data: own-data.md
      - OpenStreetMap: osm.md
      - Worked recipes: worked-recipes.md
      - Demand from a survey: demand.md
      - The study: study.md
  - What fits:
      - Canals and matrices: canals.md
      - Tides and opening hours: tides.md
      - Room to turn: turning.md
      - Venice in 2012: venice-tides.md
  - Planning a day:
      - Scenarios and plans: scenarios.md
      - A day that can be worked: workable-day.md
      - Finding the best design: design.md
  - Is it worth it:
      - Appraising options: appraisal.md
      - Policy answers: policy.md
      - Sweeps: sweeps.md
      - Findings for Amsterdam: findings.md
  - For the council:
      - Reports: reports.md
      - Maps: maps.md
  - Glossary: glossary.md
  - Limits: limits.md
  - Setting up:
      - For the IT department: it-department.md
      - The command line and Python: install.md
  - Reference:
      - Commands: reference/commands.md
      - Python: reference/python.md
      - Scenario keys: reference/scenario.md
  - Methods:
      - The model: model.md
      - The search: search.md
      - Published heuristics: published-methods.md
      - Exact methods and bounds: exact-methods.md
      - Benchmark instances: instances.md
  - Benchmarks:
      - Search: benchmarks/search.md
      - A workable day: benchmarks/workable-day.md
      - Each method beside the search: benchmarks/methods.md
      - Matrices: benchmarks/matrices.md
      - An appraisal: benchmarks/policy.md
      - Plugin: benchmarks/plugin.md
      - Report: benchmarks/report.md
      - Scale: benchmarks/scale.md
  - For developers:
      - Architecture: architecture.md
      - Contributing: contributing.md
