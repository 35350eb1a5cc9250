"""The little library that the tests change. It is released as v1.4.0."""

POLICY = ".github/semver.toml"
LABEL = ["api-break"]


def client(connect="host, timeout=5", more=""):
    return {"mux/client.py": f"def connect({connect}):\n    return host\n\n\ndef close(handle):\n    pass\n{more}"}


def changelog(**sections):
    unreleased = "".join(f"### {name.title()}\n\n- {entry}\n\n" for name, entry in sections.items())
    released = "## [1.4.0] - 2024-03-01\n\n### Added\n\n- Connections.\n"
    return {"CHANGELOG.md": f"# Changelog\n\n## [Unreleased]\n\n{unreleased}{released}"}


def version(number):
    return {"pyproject.toml": f'[project]\nname = "mux"\nversion = "{number}"\n'}


RELEASED = {**version("1.4.0"), **changelog(), **client(), "mux/__init__.py": "from mux.client import close, connect\n"}

ADDITION = client(more="\n\ndef ping(host):\n    pass\n")
BREAK = client("host, timeout=5, *, token")
ENTRY = changelog(changed="`mux.connect` needs a `token`.")
UNREADABLE = client("host, ((")

WARNING = '    import warnings\n    warnings.warn("Use connect.", DeprecationWarning)\n'
WITH_OLD = client(more="\n\ndef old():\n    pass\n")
OLD_DEPRECATED = client(more=f"\n\ndef old():\n{WARNING}")
