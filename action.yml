name: semver-bot
description: Holds a pull request to the library's semantic-versioning promise.
branding:
  icon: git-pull-request
  color: purple

inputs:
  token:
    description: Fetches the history and tags. It needs to read the repository's contents.
    default: ${{ github.token }}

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
    - id: python
      uses: actions/setup-python@v6
      with:
        python-version: "3.13"
        update-environment: false
    - name: Install semver-bot
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        cd "$GITHUB_ACTION_PATH"
        "$PYTHON" -I -m venv "$RUNNER_TEMP/semver-bot"
        "$RUNNER_TEMP/semver-bot/bin/python" -I -m pip install --quiet --constraint constraints.txt .
    - id: judge
      name: Judge the pull request
      shell: bash
      env:
        SEMVER_BOT_TOKEN: ${{ inputs.token }}
      run: |
        "$RUNNER_TEMP/semver-bot/bin/python" -I -m semver_bot._cli.action
