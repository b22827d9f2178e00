name: FMUs

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build-and-verify:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - run: python -m pip install .
      - name: Build for Linux, Windows and macOS
        run: phasefmu build --flavour python --flavour native --flavour modelica --platform all --out fmus
      - name: Verify the Linux binaries
        run: phasefmu verify --fmus fmus --junit results/junit.xml --report results/report.html
      - name: Upload the results, also after a failure
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: verification
          path: results
      - name: Upload the verified FMUs
        uses: actions/upload-artifact@v7
        with:
          name: fmus
          path: fmus
          if-no-files-found: error
