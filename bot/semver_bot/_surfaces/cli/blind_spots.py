"""The commands of which a pass says nothing."""

from collections.abc import Collection

from semver_bot._model import BlindSpot
from semver_bot._surfaces.cli.model import Command, Gap
from semver_bot._surfaces.cli.programs import Program


def blind_spot_of(program: Program, touched: Collection[str], root: str) -> BlindSpot | None:
    """`root` is the package's folder, which the messages put before each path."""
    installed = program.installed
    sources = {path for path in touched if path.endswith(program.language.endings)}
    if installed.is_committed and not sources:
        return None  # Without loading the language's reader.
    entry_files = program.sources.entry_files()
    if not entry_files:
        return BlindSpot(
            "entry-unread",
            f"`{root}{installed.declared_in}` starts the command `{installed.name}` at `{installed.entry}`, "
            "which leads to no source that can be read.",
            "Point the entry at a committed source file, or at build output that mirrors one.",
        )
    if path := _touched_but_unread(program, sources, entry_files):
        return BlindSpot(
            "entry-unread",
            f"`{root}{path}` changed, but not all the options that it gives `{installed.name}` can be read.",
            "Check the command line by hand, or list its options in a `[[contract]]` file.",
        )
    return None


def _touched_but_unread(program: Program, touched: Collection[str], entry_files: list[str]) -> str | None:
    """A touched file that declares a command whose options cannot be read."""
    suspects = {path for path in touched if path in entry_files or program.sources.speaks_of_framework(path)}
    if not suspects:
        return None
    top = program.reading.command
    for command in top.walk():
        if Gap("options") in command.gaps:
            homes = _files_of(command) | set(entry_files if command is top else ())
            if found := suspects & homes:
                return min(found)
    return None


def _files_of(command: Command) -> set[str]:
    return {item.at[0] for item in (command, *command.options)}
