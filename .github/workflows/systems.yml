# The systems that a Linux machine cannot test. This workflow has been checked with actionlint, and has not been run.
name: Other systems

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  engine:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-14]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python scripts/test.py --only engine

  plugin-on-qgis-4:
    runs-on: ubuntu-latest
    container: qgis/qgis:latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: apt-get update && apt-get install --yes python3-venv
      - name: Make sure that this is QGIS 4
        run: python3 -c "from qgis.core import Qgis; assert Qgis.versionInt() >= 40000, Qgis.version()"
      - run: python3 scripts/test.py --only plugin --qgis "$(command -v qgis)"
