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
  - Install: install.md
  - Tutorial: tutorial.md
  - The plugin: plugin.md
  - Data:
      - Your own data: own-data.md
      - Worked recipes: worked-recipes.md
      - OpenStreetMap: osm.md
      - The study: study.md
  - Canals and matrices: canals.md
  - Scenarios and plans: scenarios.md
  - Policy:
      - Policy answers: policy.md
      - Sweeps: sweeps.md
      - Findings for Amsterdam: findings.md
  - Maps: maps.md
  - Reports: reports.md
  - Methods:
      - The model: model.md
      - The search: search.md
      - Published heuristics: published-methods.md
      - Exact methods and bounds: exact-methods.md
      - Benchmark instances: instances.md
  - Reference:
      - Commands: reference/commands.md
      - Python: reference/python.md
      - Scenario keys: reference/scenario.md
  - Benchmarks:
      - Search: benchmarks/search.md
      - Each method beside the search: benchmarks/methods.md
      - Exact methods: benchmarks/exact.md
      - Matrices: benchmarks/matrices.md
      - Policy: benchmarks/policy.md
      - Plugin: benchmarks/plugin.md
      - Report: benchmarks/report.md
      - Scale: benchmarks/scale.md
  - Limits: limits.md
  - Architecture: architecture.md
  - Contributing: contributing.md
