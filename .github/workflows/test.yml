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
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with: { node-version: 20 }
      # The disk tests mount file systems in a user namespace, which Ubuntu forbids by default.
      - run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: .ci/run --setup-only
      - run: npm ci
      - run: npm run test:all
      - run: npm test -- packaging
      # The packaging tests skip npm 12 on Node 20, which it does not support.
      - uses: actions/setup-node@v7
        with: { node-version: 24, check-latest: true }
      - run: npm install -g npm@12
      - run: npm ci
      - run: npm test -- packaging

  wine:
    name: The Windows builds under Wine
    needs: build
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with: { node-version: 24 }
      - run: npm ci
      - uses: actions/download-artifact@v8
        with: { name: release, path: dist/release }
      - run: unzip -d dist dist/release/rocup-windows_x86_64.zip rocup.exe
      - run: ROCUP_TEST_BIN=dist/rocup.exe npm run test:windows -- --runtime deno --runtime bun

  build:
    name: The release files, for every target
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with: { node-version: 24, package-manager-cache: false }
      - run: npm ci
      - run: npm run release -- --url "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/releases/latest/download"
      - uses: actions/upload-artifact@v7
        with: { name: release, path: dist/release, if-no-files-found: error }
      - name: The stand-in compiler for Windows
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq gcc-mingw-w64-x86-64-win32
          x86_64-w64-mingw32-gcc -municode -o dist/roc.exe test/windows/programs/roc.c
      - uses: actions/upload-artifact@v7
        with: { name: stand-in, path: dist/roc.exe, if-no-files-found: error }

  try:
    name: The release files on ${{ matrix.target }}
    needs: build
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: linux_x86_64, os: ubuntu-latest }
          - { target: linux_arm64, os: ubuntu-24.04-arm }
          - { target: macos_x86_64, os: macos-15-intel }
          - { target: macos_apple_silicon, os: macos-latest }
          - { target: windows_x86_64, os: windows-latest }
          - { target: windows_arm64, os: windows-11-arm }
    env:
      ARCHIVE: dist/release/rocup-${{ matrix.target }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with: { node-version: 24 }
      - run: npm ci
      - uses: actions/download-artifact@v8
        with: { name: release, path: dist/release }

      # An Apple Silicon Mac kills a program whose signature is invalid. GitHub's runners start it anyway, so the tests
      # below would not notice.
      - name: Verify the code signature
        if: matrix.target == 'macos_apple_silicon'
        run: |
          tar -xzf "$ARCHIVE.tar.gz" -C dist rocup
          codesign --verify --verbose dist/rocup

      - name: End-to-end tests
        if: runner.os != 'Windows'
        run: |
          tar -xzf "$ARCHIVE.tar.gz" -C dist rocup
          ROCUP_TEST_BIN=dist/rocup node_modules/deno/deno test --allow-all --no-check test/end_to_end/portable.test.ts
      - name: The whole suite
        if: runner.os != 'Windows'
        # The suite was written on Linux. Until it has passed on a Mac, a failure there may be its own.
        continue-on-error: ${{ runner.os == 'macOS' }}
        run: ROCUP_TEST_BIN=dist/rocup node_modules/deno/deno test --allow-all --no-check test
      - name: install.sh, with the real nightly
        if: runner.os != 'Windows'
        env:
          GITHUB_TOKEN: ${{ github.token }}
          ROCUP_DIST_URL: http://127.0.0.1:8000
        run: |
          python3 -m http.server 8000 --bind 127.0.0.1 --directory dist/release &
          curl -q -fsS --retry 10 --retry-connrefused "$ROCUP_DIST_URL/install.sh" | sh -s -- --roc nightly
          cmp dist/rocup ~/.local/bin/rocup
          bash -lec 'roc version; rocup run version; rocup cache verify; rocup self update; rocup self uninstall --yes'
          test ! -e ~/.local/bin/rocup

      - uses: actions/download-artifact@v8
        if: runner.os == 'Windows'
        with: { name: stand-in, path: dist }
      - name: End-to-end tests
        if: runner.os == 'Windows'
        env:
          ROCUP_TEST_BIN: dist/rocup.exe
          ROCUP_TEST_STAND_IN: dist/roc.exe
        run: |
          7z e -odist "$ARCHIVE.zip" rocup.exe
          node_modules/deno/deno.exe test --allow-all --no-check test/end_to_end/portable.test.ts
      - name: install.ps1, with the real nightly, in Windows PowerShell
        if: runner.os == 'Windows'
        env:
          GITHUB_TOKEN: ${{ github.token }}
        shell: powershell
        run: .github/workflows/try_installer.ps1
      - name: install.ps1, with the real nightly, in PowerShell 7
        if: runner.os == 'Windows'
        env:
          GITHUB_TOKEN: ${{ github.token }}
        shell: pwsh
        run: .github/workflows/try_installer.ps1

  package-managers:
    name: Through npm and deno install
    runs-on: ubuntu-latest
    env:
      GITHUB_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/checkout@v7
        with: { fetch-depth: 0 }
      - uses: actions/setup-node@v7
        with: { node-version: 20 }
      - run: |
          npm ci
          npm install -g --prefix "$RUNNER_TEMP/tarball" "./$(npm pack --silent)"
          npm install -g --prefix "$RUNNER_TEMP/git" --allow-git=all "git+file://$PWD"
          npx deno install -g -A --root "$RUNNER_TEMP/deno" --name rocup src/main.ts
          PATH=$PWD/node_modules/.bin:$PATH
          cd "$RUNNER_TEMP"
          for way in tarball git deno; do
            "$way/bin/rocup" install nightly --force
            ~/.local/bin/roc version
          done
