"""Which subcommands and options came, went or took other names."""

from collections.abc import Callable, Iterator, Sequence
from typing import Generic

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.cli import kinds
from semver_bot._surfaces.cli.comparing.pair import Pair, usage
from semver_bot._surfaces.cli.comparing.parameters import compare_arguments, compare_marks, compare_option
from semver_bot._surfaces.cli.model import Command, Item, ItemT, Parameter, Part, named
from semver_bot._surfaces.marks import is_internal
from semver_bot._text import listing


class _Matching(Struct, Generic[ItemT]):
    """What became of a command's public options, or of its public subcommands."""

    kept: list[tuple[ItemT, ItemT]] = []
    lost: list[ItemT] = []
    taken: set[int] = set()
    """The identities of the new items that stand for an old one."""

    def unmatched(self, new: list[ItemT]) -> list[ItemT]:
        return [item for item in new if id(item) not in self.taken]


def compare_subcommands(pair: Pair) -> Iterator[Finding]:
    """The subcommands, and all that lies below them."""
    matching = _match(pair.old.commands, pair.new.commands, _successor)
    yield from _compare_presence(pair, "commands", matching)
    for before, after in matching.kept:
        if before.name in after.names or not (before.possible_names or after.possible_names):
            yield from _spellings(pair, "commands", before, after, pair.new.commands)
        if not is_internal(after.doc):
            yield from _command(Pair(before, after, pair))
    for after in matching.unmatched(pair.new.commands):
        yield from _arrived(pair, "commands", after)


def _match(
    old: list[ItemT], offered: list[ItemT], successor: Callable[[ItemT, list[ItemT]], ItemT | None]
) -> _Matching[ItemT]:
    matching: _Matching[ItemT] = _Matching()
    for before in old:
        after = successor(before, offered)
        matching.taken.add(id(after))
        if is_internal(before.doc):
            continue
        if after is None:
            matching.lost.append(before)
        else:
            matching.kept.append((before, after))
    return matching


def _compare_presence(pair: Pair, part: Part, matching: _Matching[ItemT]) -> Iterator[Finding]:
    """The items that are gone, withdrawn or newly deprecated."""
    for before in matching.lost:
        yield from _missing(pair, part, before)
    for before, after in matching.kept:
        yield from compare_marks(pair, before, after)


def _successor(old: Command, commands: list[Command]) -> Command | None:
    spellings = {*old.names, *old.possible_names}
    possible = (command for command in commands if spellings & {*command.names, *command.possible_names})
    return named(commands, old.names) or next(possible, None)


def _command(pair: Pair) -> Iterator[Finding]:
    if pair.old.needs_command is False and pair.new.needs_command:
        yield pair.own_change(kinds.INPUT_REQUIRED, "now needs a subcommand", "")
    yield from _options(pair)
    yield from _combinations(pair)
    yield from compare_arguments(pair)
    yield from compare_subcommands(pair)


def _options(pair: Pair) -> Iterator[Finding]:
    old, new = pair.old, pair.new
    offered = new.options + pair.new_inherited
    matching = _match(old.options, offered, lambda option, candidates: named(candidates, option.names))
    yield from _compare_presence(pair, "options", matching)
    for before, after in matching.kept:
        yield from _spellings(pair, "options", before, after, offered)
        if before.name not in after.names and named(old.options, [after.name]) not in (None, before):
            continue  # Its short form passed to another option, which is compared under its own name.
        yield from compare_option(pair, before, after)
        if before.inherited and not after.inherited and (heirs := _subcommands_without(pair, before)):
            example = f"{heirs[0].name} {usage(before)}"
            yield pair.change(kinds.OPTION_NOT_INHERITED, before, after, "no longer works on subcommands", example)
    known = pair.old_inherited + old.options
    for after in matching.unmatched(new.options):
        if named(known, [after.name]):
            continue
        if after.required and not old.hides("options", new):
            yield pair.change(kinds.INPUT_REQUIRED, None, after, "is new and required", "")
        else:
            yield from _arrived(pair, "options", after)


def _combinations(pair: Pair) -> Iterator[Finding]:
    """The options that must not be given together, and those of which one must be."""
    old, new = pair.old, pair.new
    if old.hides("options", new):
        return
    for group in new.exclusive:
        if conflict := _new_conflict(old, group):
            earlier, later = conflict
            what, example = f"can no longer be given with `{earlier.name}`", f"{usage(earlier)} {usage(later)}"
            yield pair.change(kinds.OPTIONS_CONFLICT, later, later, what, example, [earlier.name])
    demanded = [[option] for option in old.options if option.required is not False]
    demanded += (_members(old, earlier) for earlier in old.alternatives)
    for group in new.alternatives:
        members = _members(old, group)
        if not any(all(option in members for option in demand) for demand in demanded):
            yield pair.own_change(kinds.INPUT_REQUIRED, f"now needs one of {listing(group)}", "", group)


def _new_conflict(old: Command, group: list[str]) -> tuple[Parameter, Parameter] | None:
    """Two options of the group that could be given together before."""
    old_groups = [_members(old, names) for names in old.exclusive]
    members = _members(old, group)
    for index, later in enumerate(members):
        for earlier in members[:index]:
            if not any(earlier in old_group and later in old_group for old_group in old_groups):
                return earlier, later
    return None


def _members(command: Command, names: list[str]) -> list[Parameter]:
    return [option for option in command.options if not set(names).isdisjoint(option.names)]


def _subcommands_without(pair: Pair, option: Item) -> list[Command]:
    """The subcommands that are still there and surely have no such option of their own."""
    kept = (command for command in pair.new.commands if named(pair.old.commands, command.names))
    return [command for command in kept if not command.may_have_option(option.names)]


def _missing(pair: Pair, part: Part, item: Item) -> Iterator[Finding]:
    if item.name in pair.new.built_in:
        return
    if doubt := _why_it_may_still_work(pair, part, item):
        yield pair.change(shared.UNDECIDED, item, item, doubt)
    else:
        yield pair.change(shared.REMOVED, item, None, "was removed", usage(item))


def _why_it_may_still_work(pair: Pair, part: Part, item: Item) -> str | None:
    old, new = pair.old, pair.new
    if new.hides(part, old):
        return "is no longer found, but the command is built too dynamically to tell"
    if part == "options" and (default := _default_command_with(new, item)):
        return f"moved to `{default.name}`, which may run when no subcommand is named"
    if part == "options" and new.takes_any_option:
        return "is no longer declared, but options that are not declared still reach the program"
    longer = [name for option in new.options for name in option.names if name.startswith(item.name)]
    if new.abbreviates and item.name.startswith("--") and len(longer) == 1 and len(item.names) == 1:
        return f"now works only as an abbreviation of `{longer[0]}`"
    was_handed_down = isinstance(item, Parameter) and item.inherited and old.commands and new.commands
    return "moved to the subcommands" if was_handed_down and not _subcommands_without(pair, item) else None


def _default_command_with(command: Command, option: Item) -> Command | None:
    defaults = (inner for inner in command.commands if inner.name in command.default_commands)
    return next((inner for inner in defaults if inner.may_have_option(option.names)), None)


def _arrived(pair: Pair, part: Part, item: Item) -> Iterator[Finding]:
    if is_internal(item.doc) or item.name in pair.old.built_in:
        return
    if pair.old.hides(part, pair.new):
        yield pair.change(shared.UNDECIDED, item, item, "may be new: the command was built too dynamically to tell")
    else:
        yield pair.change(shared.ADDED, None, item, "was added")


def _spellings(pair: Pair, part: Part, before: Item, after: Item, offered: Sequence[Item]) -> Iterator[Finding]:
    if lost := tuple(name for name in before.names if not named(offered, [name])):
        for change in _missing(pair, part, replace(before, names=lost)):
            yield replace(change, parts=(*change.parts, after.name))
    known = [*pair.old.options, *pair.old.commands]
    gained = [name for name in after.names if not named(known, [name]) and name not in pair.old.built_in]
    if gained and not pair.old.hides(part, pair.new):
        yield pair.change(shared.EXTENDED, before, after, f"can now be spelled {listing(gained)}", parts=gained)
