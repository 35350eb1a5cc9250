"""The one kind of change to a runtime."""

from semver_bot._surfaces.kind import Kind

RUNTIME_RAISED = Kind(
    "runtime-raised",
    "notice",
    "Users of an older runtime can no longer install it. It takes a minor release and a Changed entry.",
    '[project]\nrequires-python = ">=3.9"',
    '[project]\nrequires-python = ">=3.11"',
    bump="minor",
)
