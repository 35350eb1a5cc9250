"""What a command imports, in a process of its own and with an empty cache."""

import os
import subprocess
import sys
from tempfile import TemporaryDirectory

_SCRIPT = "import sys; from semver_bot._cli.main import main; main(sys.argv[1:]); print('\\0', *sys.modules)"


def output_and_modules(repo, *arguments):
    with TemporaryDirectory() as empty_cache:
        environment = os.environ | {"SEMVER_BOT_CACHE_DIR": empty_cache}
        command = [sys.executable, "-c", _SCRIPT, *arguments]
        printed = subprocess.check_output(command, cwd=repo.path, env=environment, text=True)
    output, _, modules = printed.partition("\0")
    return output, modules.split()
