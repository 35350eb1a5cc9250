"""The kinds of change to how a Go module is shipped. Each example is the `go.mod` of a module that has a command."""

from semver_bot._surfaces.kind import Kind

INSTALL_REFUSED = Kind(
    "install-refused",
    "breaking",
    "`go install` refuses the commands of a module whose `go.mod` has a `replace` or an `exclude` directive.",
    "module example.com/tool",
    "module example.com/tool\nreplace example.org/dep => example.org/fork v1.2.0",
    "Move the directive to a `go.work` file, or require the fork under its own path.",
)
