"""The kinds of change to how a wheel is shipped. Each example is a pyproject.toml beside a typed package `lib`."""

from semver_bot._surfaces.kind import Kind

MODULE_NOT_SHIPPED = Kind(
    "module-not-shipped",
    "breaking",
    "The wheel lacks a module that the package imports, so the installed package cannot be imported.",
    '[tool.setuptools]\npackages = ["lib", "lib._core"]',
    '[tool.setuptools]\npackages = ["lib"]',
    "Have the build configuration ship the module.",
)
TYPES_NOT_SHIPPED = Kind(
    "py-typed-removed",
    "breaking",
    "The wheel lacks `py.typed`, so type checkers no longer read the package's annotations.",
    "[tool.setuptools]",
    '[tool.setuptools]\nexclude-package-data = {lib = ["py.typed"]}',
    "Keep the marker, and have the build configuration ship it.",
)
EXTRA_REMOVED = Kind(
    "extra-removed",
    "breaking",
    "Installing the package with that extra now only warns, and leaves out what the caller needs.",
    '[project.optional-dependencies]\nyaml = ["pyyaml"]',
    '[project.optional-dependencies]\nformats = ["pyyaml"]',
    "Keep the old extra beside the new one.",
)
PLUGIN_REMOVED = Kind(
    "plugin-removed",
    "breaking",
    "An entry point is gone, so the program that loads plugins no longer finds this one.",
    '[project.entry-points."host.readers"]\ncsv = "lib:read"',
    '[project.entry-points."host.readers"]\ntable = "lib:read"',
    "Keep the old entry point beside the new one.",
)
