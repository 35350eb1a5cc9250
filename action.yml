name: semver-bot
description: Holds a pull request to the library's semantic-versioning promise.
branding:
  icon: git-pull-request
  color: purple

inputs:
  token:
    description: Reads the history and the pull request. It needs `contents` and `pull-requests`, both to read.
    default: ${{ github.token }}
  owner-policy:
    description: A file with the owner's policy. By default, that of the owner's `.github` repository, if it is public.
    default: ""

outputs:
  conclusion:
    description: success, failure or neutral.
    value: ${{ steps.judge.outputs.conclusion }}
  bump:
    description: patch, minor or major.
    value: ${{ steps.judge.outputs.bump }}
  next-version:
    description: The release with that bump. Empty if there is no release.
    value: ${{ steps.judge.outputs.next-version }}

# The working directory holds the pull request's code. Python's -I keeps it from being imported.
runs:
  using: composite
  steps:
    # It has no build for some containers and runners. The machine's own Python will do there.
    - id: python
      uses: actions/setup-python@v6
      continue-on-error: true
      with:
        python-version: "3.13"
        update-environment: false
    - name: Install semver-bot
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: bash "$GITHUB_ACTION_PATH/deploy/install-for-action.sh"
    - id: judge
      name: Judge the pull request
      shell: bash
      env:
        SEMVER_BOT_TOKEN: ${{ inputs.token }}
        OWNER_POLICY: ${{ inputs.owner-policy }}
      run: |
        "$RUNNER_TEMP/semver-bot/run-python" -I -m semver_bot._cli.action --owner-policy="$OWNER_POLICY"
