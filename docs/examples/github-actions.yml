# Save as .github/workflows/scores.yml. This example has not been run on GitHub; its two thermoscore commands have.
# Set the repository variable THERMOSCORE_URL to a git URL with a pinned commit, and commit a baseline:
#   thermoscore run storm-2005-135 --model mine=model.yaml --format none --offline --out baseline
name: Density scores
on: pull_request
permissions:
  contents: read
jobs:
  scores:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install "git+$THERMOSCORE_URL"
        env:
          THERMOSCORE_URL: ${{ vars.THERMOSCORE_URL }}
      - run: thermoscore run storm-2005-135 --model mine=model.yaml --offline
      - run: thermoscore compare baseline scorecards --markdown scores.md --junit scores.xml
      - if: always()
        run: cat scores.md >> "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: scorecards
          path: scorecards
