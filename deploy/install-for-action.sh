#!/bin/bash
# Installs semver-bot for the Action, and leaves $RUNNER_TEMP/semver-bot/run-python to start it with.
set -euo pipefail
cd "$GITHUB_ACTION_PATH"
home=$RUNNER_TEMP/semver-bot
is_new_enough='import sys; sys.exit(sys.version_info < (3, 11))'

# setup-python's builds look for libpython where hosted runners keep it. Elsewhere they must be told.
libraries=${PYTHON:+${PYTHON%/*/*}/lib${LD_LIBRARY_PATH:+:}}${LD_LIBRARY_PATH:-}
if ! LD_LIBRARY_PATH=$libraries "${PYTHON:-false}" -I -c "$is_new_enough" 2>/dev/null; then
    PYTHON=python3 libraries=${LD_LIBRARY_PATH:-}
    if ! "$PYTHON" -I -c "$is_new_enough" 2>/dev/null; then
        echo "::error title=semver-bot::No Python 3.11 or later starts here. Install one as python3, with venv."
        exit 2
    fi
fi

LD_LIBRARY_PATH=$libraries "$PYTHON" -I -m venv "$home"
printf '#!/bin/bash\nLD_LIBRARY_PATH=%q exec %q "$@"\n' "$libraries" "$home/bin/python" >"$home/run-python"
chmod +x "$home/run-python"
"$home/run-python" -I -m pip install --quiet --constraint constraints.txt .
