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
      # GitHub attests a private repository's builds only on its Enterprise plan.
      - uses: actions/attest@v4
        if: ${{ !github.event.repository.private }}
        with: { subject-path: release/* }
      # A prerelease must not become `latest`, from which the installers and `self update` download.
      - run: |
          case $GITHUB_REF_NAME in *-*) prerelease=true ;; *) prerelease=false ;; esac
          gh release create "$GITHUB_REF_NAME" release/* --verify-tag --generate-notes --prerelease="$prerelease"
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
