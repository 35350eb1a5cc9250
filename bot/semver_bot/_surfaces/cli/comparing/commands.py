"""Which subcommands and options came, went or took other names."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.cli import kinds
from semver_bot._surfaces.cli.comparing.pair import Pair, usage
from semver_bot._surfaces.cli.comparing.parameters import compare_arguments, compare_marks, compare_option
from semver_bot._surfaces.cli.model import Command, Item, Parameter, Part, named
from semver_bot._surfaces.marks import is_internal
from semver_bot._text import listing


def compare_subcommands(pair: Pair) -> Iterator[Finding]:
    """The subcommands, and all that lies below them."""
    matched: set[int] = set()
    for before in pair.old.commands:
        after = _successor(before, pair.new.commands)
        matched.add(id(after))
        if is_internal(before.doc):
            continue
        if after is None:
            yield from _missing(pair, "commands", before)
            continue
        yield from compare_marks(pair, before, after)
        if before.name in after.names or not (before.possible_names or after.possible_names):
            yield from _spellings(pair, "commands", before, after, pair.new.commands)
        if not is_internal(after.doc):
            yield from _command(Pair(before, after, pair))
    for after in pair.new.commands:
        if id(after) not in matched:
            yield from _arrived(pair, "commands", after)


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
    offered = new.options + pair.inherited(old=False)
    matched: set[int] = set()
    for before in old.options:
        after = named(offered, before.names)
        matched.add(id(after))
        if is_internal(before.doc):
            continue
        if after is None:
            yield from _missing(pair, "options", before)
            continue
        yield from compare_marks(pair, before, after)
        yield from _spellings(pair, "options", before, after, offered)
        if before.name not in after.names and named(old.options, [after.name]) not in (None, before):
            continue  # Its short form passed to another option, which is compared under its own name.
        yield from compare_option(pair, before, after)
        if before.inherited and not after.inherited and (heirs := _subcommands_without(pair, before)):
            example = f"{heirs[0].name} {usage(before)}"
            yield pair.change(kinds.OPTION_NOT_INHERITED, before, after, "no longer works on subcommands", example)
    known = pair.inherited(old=True) + old.options
    for after in new.options:
        if id(after) in matched or named(known, [after.name]):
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
        members = _members(old, group)
        together = ((one, other) for index, one in enumerate(members) for other in members[:index])
        apart = [_members(old, earlier) for earlier in old.exclusive]
        if clash := next((two for two in together if not any(two[0] in a and two[1] in a for a in apart)), None):
            one, other = clash
            what, example = f"can no longer be given with `{other.name}`", f"{usage(other)} {usage(one)}"
            yield pair.change(kinds.OPTIONS_CONFLICT, one, one, what, example, [other.name])
    demanded = [[option] for option in old.options if option.required is not False]
    demanded += (_members(old, earlier) for earlier in old.alternatives)
    for group in new.alternatives:
        members = _members(old, group)
        if not any(all(option in members for option in demand) for demand in demanded):
            yield pair.own_change(kinds.INPUT_REQUIRED, f"now needs one of {listing(group)}", "", group)


def _members(command: Command, names: list[str]) -> list[Parameter]:
    return [option for option in command.options if not set(names).isdisjoint(option.names)]


def _subcommands_without(pair: Pair, option: Item) -> list[Command]:
    """The subcommands that are still there and surely have no such option of their own."""
    kept = (command for command in pair.new.commands if named(pair.old.commands, command.names))
    return [c for c in kept if not named(c.options, option.names) and not any(g.part == "options" for g in c.gaps)]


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
    longer = [name for option in new.options for name in option.names if name.startswith(item.name)]
    if new.abbreviates and item.name.startswith("--") and len(longer) == 1 and len(item.names) == 1:
        return f"now works only as an abbreviation of `{longer[0]}`"
    was_handed_down = isinstance(item, Parameter) and item.inherited and old.commands and new.commands
    return "moved to the subcommands" if was_handed_down and not _subcommands_without(pair, item) else None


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
