name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  version:
    name: The tag is the version in package.json
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - run: test "$GITHUB_REF_NAME" = "v$(jq -r .version package.json)"

  test:
    needs: version
    uses: ./.github/workflows/test.yml

  # Nothing is built here: these are the files that each target's runner has installed and tested.
  publish:
    needs: test
    runs-on: ubuntu-latest
    permissions:
      attestations: write
      contents: write
      id-token: write
    steps:
      - uses: actions/download-artifact@v8
        with: { name: release, path: release }
      - run: sha256sum --check SHA256SUMS
        working-directory: release
      - uses: actions/attest@v4
        with: { subject-path: release/* }
      - run: gh release create "$GITHUB_REF_NAME" release/* --verify-tag --generate-notes
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
