# Holds rocup's facts about Roc against the newest nightly, so that a change in Roc shows here before users meet it.
name: Conformance

on:
  schedule:
    - cron: "17 14 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  nightly:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with: { node-version: 24 }
      - run: npm ci
      - run: npm run compile
      - run: dist/rocup install nightly
        env:
          GITHUB_TOKEN: ${{ github.token }}
      - run: ROCUP_TEST_ROC="$(dist/rocup which nightly)" npm test -- --deno conformance launcher/language_server
        env:
          ROCUP_TEST_BIN: dist/rocup
