name: Set up Roc with rocup
description: Installs the Roc compiler and the packages that a project needs, verified and cached, and puts roc on PATH.
branding: { icon: download, color: purple }

inputs:
  version:
    description: >-
      A compiler to use in place of the project's: nightly (or nightly-new-compiler), stable, a release's tag, or any
      other version that rocup knows.
    default: ""
  nightly-tag:
    description: The exact nightly to use, such as nightly-2026-08-22-db56022.
    default: ""
  token:
    description: A token for the API of github.com. It raises the rate limit, and gets the private packages that it can read.
    # A token of GitHub Enterprise Server must not be sent to github.com.
    default: ${{ github.server_url == 'https://github.com' && github.token || '' }}
  cache:
    description: Whether to restore and save rocup, compilers, packages and the compiler's own build artifacts.
    default: "true"
  working-directory:
    description: The project's folder, relative to the workspace.
    default: .

outputs:
  version:
    description: The version of the project's compiler, as a header would pin it.
    value: ${{ steps.sync.outputs.version }}
  path:
    description: That compiler's executable.
    value: ${{ steps.sync.outputs.path }}
  cache-hit:
    description: Whether compilers and packages were restored under their exact key, as true or false.
    value: ${{ steps.sync.outputs.cache-hit }}

# Inputs reach the scripts as variables, never as part of a command line.
runs:
  using: composite
  steps:
    - name: Choose rocup's build
      id: rocup
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/choose_rocup.sh"
      env:
        ACTION_REPOSITORY: ${{ github.action_repository }}
        ACTION_REF: ${{ github.action_ref }}

    - name: Restore rocup
      id: restore-rocup
      if: inputs.cache == 'true'
      uses: actions/cache/restore@55cc8345863c7cc4c66a329aec7e433d2d1c52a9 # v6.1.0
      with:
        path: ${{ steps.rocup.outputs.folder }}
        key: ${{ steps.rocup.outputs.key }}

    - name: Install rocup
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/install_rocup.sh"
      env:
        PROGRAM_FOLDER: ${{ steps.rocup.outputs.folder }}
        RELEASE_URL: ${{ steps.rocup.outputs.release-url }}

    - name: Save rocup
      if: inputs.cache == 'true' && steps.restore-rocup.outputs.cache-hit != 'true'
      uses: actions/cache/save@55cc8345863c7cc4c66a329aec7e433d2d1c52a9 # v6.1.0
      with:
        path: ${{ steps.rocup.outputs.folder }}
        key: ${{ steps.rocup.outputs.key }}

    - name: Read the project
      id: project
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/read_project.sh"
      env:
        INPUT_VERSION: ${{ inputs.version }}
        INPUT_NIGHTLY_TAG: ${{ inputs.nightly-tag }}
        INPUT_WORKING_DIRECTORY: ${{ inputs.working-directory }}

    - name: Restore compilers and packages
      id: restore
      if: inputs.cache == 'true'
      uses: actions/cache/restore@55cc8345863c7cc4c66a329aec7e433d2d1c52a9 # v6.1.0
      with:
        path: ${{ steps.project.outputs.paths }}
        key: ${{ steps.project.outputs.key }}
        restore-keys: ${{ steps.project.outputs.restore-key }}

    - name: Get compilers and packages
      id: sync
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/action/sync.sh"
      env:
        INPUT_TOKEN: ${{ inputs.token }}
        INPUT_WORKING_DIRECTORY: ${{ inputs.working-directory }}
        CACHING: ${{ inputs.cache == 'true' }}
        CACHE_HIT: ${{ steps.restore.outputs.cache-hit }}
        WANTED: ${{ steps.project.outputs.wanted }}
        CHANNELS: ${{ steps.project.outputs.channels }}
        HAS_PROJECT: ${{ steps.project.outputs.has-project }}

    # Saved at once, so that a job whose tests fail still leaves the next one warm.
    - name: Save compilers and packages
      if: inputs.cache == 'true' && steps.restore.outputs.cache-hit != 'true'
      uses: actions/cache/save@55cc8345863c7cc4c66a329aec7e433d2d1c52a9 # v6.1.0
      with:
        path: ${{ steps.project.outputs.paths }}
        key: ${{ steps.project.outputs.key }}

    # Later steps make these, so they are saved when the job ends.
    - name: Cache the compiler's build artifacts
      if: inputs.cache == 'true'
      uses: actions/cache@55cc8345863c7cc4c66a329aec7e433d2d1c52a9 # v6.1.0
      with:
        # Inside another composite action, a step's outputs are gone by the time that this is saved.
        path: ${{ env.ROC_CACHE_DIR }}
        key: ${{ steps.sync.outputs.artifacts-prefix }}${{ github.run_id }}
        restore-keys: ${{ steps.sync.outputs.artifacts-prefix }}
