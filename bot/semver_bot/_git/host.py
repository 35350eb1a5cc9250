"""Keeps the host's git settings away from a mirror, but for those that say how to reach the network.

The rest were written for a person's own work. They rewrite addresses, run hooks, or refuse old commits.
"""

import os
import re
import subprocess
from collections.abc import Sequence
from functools import cache

from semver_bot._patterns import lazy_pattern

# With no home, there is no `.gitconfig` and no `.netrc`.
WITHOUT_HOST_SETTINGS = {"GIT_CONFIG_NOSYSTEM": "1", "GIT_ATTR_NOSYSTEM": "1", "HOME": os.devnull}

_NETWORK_KEYS = r"^http\.(.*\.)?(proxy[a-z]*|ssl[a-z]*|schannel[a-z]*|pinnedpubkey|curloptresolve|version)$"
_NETWORK_VARIABLES = lazy_pattern(r"GIT_(SSL_|PROXY_SSL_|HTTP_PROXY_|EXEC_PATH)")
_LEFT_OUT = ("SEMVER_BOT_", "GIT_", "XDG_CONFIG_HOME")


@cache
def network_settings() -> tuple[tuple[str, str], ...]:
    """The host's proxy and certificates."""
    command = ["git", f"--git-dir={os.devnull}", "config", "--null", "--type=path", "--get-regexp", _NETWORK_KEYS]
    listing = subprocess.run(command, capture_output=True, text=True, errors="replace").stdout
    return tuple(re.findall(r"([^\0\n]+)\n([^\0]*)\0", listing))


def isolated_environment(settings: Sequence[tuple[str, str]] = ()) -> dict[str, str]:
    """An environment in which git reads only a repository's own settings, and these."""
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(_LEFT_OUT) or _NETWORK_VARIABLES.match(name)
    }
    for number, (key, value) in enumerate(settings):
        environment |= {f"GIT_CONFIG_KEY_{number}": key, f"GIT_CONFIG_VALUE_{number}": value}
    quiet = {"GIT_ASKPASS": "", "GIT_TERMINAL_PROMPT": "0", "LC_ALL": "C"}
    return environment | WITHOUT_HOST_SETTINGS | quiet | {"GIT_CONFIG_COUNT": str(len(settings))}
