name: Action

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  PIN: nightly-2026-08-22-db56022

jobs:
  project:
    name: A pinned project on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    steps:
      - uses: actions/checkout@v7
      - run: mkdir example && echo "$PIN" >example/.roc-version
      - uses: ./
        id: roc
        with: { working-directory: example }
      - name: roc is the pinned compiler
        run: |
          test "$VERSION" = "$PIN"
          roc version | grep -F "$PIN"
          "$ROC" version | grep -F "$PIN"
        env:
          VERSION: ${{ steps.roc.outputs.version }}
          ROC: ${{ steps.roc.outputs.path }}

  warm:
    name: The same again, from the cache alone, on ${{ matrix.os }}
    needs: project
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    env:
      ROCUP_OFFLINE: "true"
    steps:
      - uses: actions/checkout@v7
      - run: mkdir example && echo "$PIN" >example/.roc-version
      - uses: ./
        id: roc
        with: { working-directory: example }
      - run: test "$CACHE_HIT" = true && roc version | grep -F "$PIN"
        env:
          CACHE_HIT: ${{ steps.roc.outputs.cache-hit }}

  setup-roc-inputs:
    name: With setup-roc's inputs
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: ./
        with: { version: nightly-new-compiler, cache: false }
      - run: roc version
