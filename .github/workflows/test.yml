name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  checks:
    name: Format, lint, types and both runtimes
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      # The disk tests mount file systems in a user namespace, which Ubuntu forbids by default.
      - run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: .ci/run

  executable:
    name: The release build on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, target: linux_x86_64, program: rocup, tests: test }
          - { os: macos-latest, target: macos_apple_silicon, program: rocup, tests: test }
          - { os: windows-latest, target: windows_x86_64, program: rocup.exe, tests: test/portable.test.ts }
    env:
      GITHUB_TOKEN: ${{ github.token }}
      DIST: http://127.0.0.1:8000
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - run: npm ci
      - run: npm run compile
      - name: End-to-end tests on the deno compile executable
        run: npx deno test --allow-all --no-check ${{ matrix.tests }}
        env:
          ROCUP_TEST_BIN: dist/${{ matrix.program }}
      - run: npm run release -- --url "$DIST" --target ${{ matrix.target }}

      - name: install.sh, with the real nightly
        if: runner.os != 'Windows'
        run: |
          python3 -m http.server 8000 --bind 127.0.0.1 --directory dist/release &
          curl -fsS --retry 10 --retry-connrefused "$DIST/install.sh" | sh -s -- --roc nightly
          bash -lec 'roc version; rocup run version; rocup cache verify; rocup self update; rocup self uninstall --yes'
          test ! -e ~/.local/bin/rocup

      - name: install.ps1, with the real nightly, in Windows PowerShell
        if: runner.os == 'Windows'
        shell: powershell
        run: .github/workflows/try_installer.ps1
      - name: install.ps1, with the real nightly, in PowerShell 7
        if: runner.os == 'Windows'
        shell: pwsh
        run: .github/workflows/try_installer.ps1

  package-managers:
    name: Through npm and deno install
    runs-on: ubuntu-latest
    env:
      GITHUB_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 0 }
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - run: |
          npm ci
          npm install -g --prefix "$RUNNER_TEMP/tarball" "./$(npm pack --silent)"
          npm install -g --prefix "$RUNNER_TEMP/git" "git+file://$PWD"
          npx deno install -g -A --root "$RUNNER_TEMP/deno" --name rocup src/main.ts
          PATH=$PWD/node_modules/.bin:$PATH
          cd "$RUNNER_TEMP"
          for way in tarball git deno; do
            "$way/bin/rocup" install nightly --force
            ~/.local/bin/roc version
          done
