"""What changed between two versions of a command."""

from collections.abc import Iterable, Iterator, Sequence

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._model import Change
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.cli import kinds
from semver_bot._surfaces.cli.model import MANY, NO_DEFAULT, Command, Item, Parameter, Part, named
from semver_bot._surfaces.kind import Kind
from semver_bot._surfaces.marks import is_internal

_SAMPLES = {"text": "abc", "number": "1.5", "integer": "1", "duration": "1s"}


class Place(Struct, frozen=True):
    """The command whose items are compared, by the words that call it. No words stand for the shell."""

    words: tuple[str, ...] = ()

    def inside(self, command: Command) -> "Place":
        return Place((*self.words, command.name))

    def call(self, *words: str) -> str:
        return " ".join(filter(None, (*self.words, *words)))

    def change(
        self,
        kind: Kind,
        old: Item | None,
        new: Item | None,
        what: str,
        example: str | None = None,
        parts: Iterable[str] = (),
    ) -> Change:
        """`what` follows the symbol in the message, and `example` follows this command's words."""
        item, located = old or new, new or old
        assert item is not None
        assert located is not None
        symbol, *aliases = (self.call(name) for name in item.names)
        bare_names = (name.strip("-<>") for name in item.names if len(name.strip("-<>")) > 1)
        change = kind.change(
            "cli",
            [symbol],
            f"`{symbol}` {what}.",
            at=located.at,
            before=str(old) if old else None,
            after=str(new) if new else None,
            example=None if example is None else self.call(example),
            parts=dict.fromkeys((*parts, *bare_names)),
            owner=self.words[-1] if self.words[1:] else None,
        )
        return replace(change, aliases=tuple(aliases))


def compare_commands(place: Place, old: Command, new: Command) -> Iterator[Change]:
    """The subcommands of two versions of a command, and all that lies below them."""
    return _subcommands(place, old, new, [], [])


def _subcommands(
    place: Place, old: Command, new: Command, old_inherited: list[Parameter], new_inherited: list[Parameter]
) -> Iterator[Change]:
    matched: set[int] = set()
    for before in old.commands:
        spellings = {*before.names, *before.possible_names}
        after = named(new.commands, before.names) or next(
            (command for command in new.commands if spellings & {*command.names, *command.possible_names}), None
        )
        matched.add(id(after))
        if is_internal(before.doc):
            continue
        if after is None:
            yield from _missing(place, "commands", old, new, before)
            continue
        yield from _marks(place, before, after)
        if before.name in after.names or not (before.possible_names or after.possible_names):
            yield from _spellings(place, "commands", old, new, before, after, new.commands)
        if not is_internal(after.doc):
            yield from _command(place, before, after, old_inherited, new_inherited)
    for after in new.commands:
        if id(after) not in matched:
            yield from _arrived(place, "commands", old, new, after)


def _command(
    parent: Place, old: Command, new: Command, old_inherited: list[Parameter], new_inherited: list[Parameter]
) -> Iterator[Change]:
    place = parent.inside(old)
    if old.needs_command is False and new.needs_command:
        yield parent.change(kinds.INPUT_REQUIRED, old, new, "now needs a subcommand", old.name)
    yield from _options(place, old, new, old_inherited, new_inherited)
    yield from _arguments(parent, old, new)
    handed_down = (
        [option for option in command.options if option.inherited] + inherited
        for command, inherited in ((old, old_inherited), (new, new_inherited))
    )
    yield from _subcommands(place, old, new, *handed_down)


def _options(
    place: Place, old: Command, new: Command, old_inherited: list[Parameter], new_inherited: list[Parameter]
) -> Iterator[Change]:
    offered = new.options + new_inherited
    matched: set[int] = set()
    for before in old.options:
        after = named(offered, before.names)
        matched.add(id(after))
        if is_internal(before.doc):
            continue
        if after is None:
            yield from _missing(place, "options", old, new, before)
            continue
        yield from _marks(place, before, after)
        yield from _spellings(place, "options", old, new, before, after, offered)
        if before.name not in after.names and named(old.options, [after.name]) not in (None, before):
            continue  # Its short form passed to another option, which is compared under its own name.
        yield from _parameter(place, before, after)
        if before.inherited and not after.inherited and (heirs := _without(before, old, new)):
            example = f"{heirs[0].name} {_usage(before)}"
            yield place.change(kinds.OPTION_NOT_INHERITED, before, after, "no longer works on subcommands", example)
    for after in new.options:
        if id(after) in matched or named(old_inherited + old.options, [after.name]):
            continue
        if after.required and not old.hides("options", new):
            yield place.change(kinds.INPUT_REQUIRED, None, after, "is new and required", "")
        else:
            yield from _arrived(place, "options", old, new, after)


def _without(option: Item, old: Command, new: Command) -> list[Command]:
    """The subcommands that are still there and surely have no such option of their own."""
    kept = (command for command in new.commands if named(old.commands, command.names))
    return [c for c in kept if not named(c.options, option.names) and not any(g.part == "options" for g in c.gaps)]


def _missing(place: Place, part: Part, old: Command, new: Command, item: Item) -> Iterator[Change]:
    longer = [name for option in new.options for name in option.names if name.startswith(item.name)]
    if item.name in new.built_in:
        return
    if new.hides(part, old):
        yield place.change(
            shared.UNDECIDED, item, item, "is no longer found, but the command is built too dynamically to tell"
        )
    elif new.abbreviates and item.name.startswith("--") and len(longer) == 1 and len(item.names) == 1:
        yield place.change(shared.UNDECIDED, item, item, f"now works only as an abbreviation of `{longer[0]}`")
    elif (
        isinstance(item, Parameter)
        and item.inherited
        and old.commands
        and new.commands
        and not _without(item, old, new)
    ):
        yield place.change(shared.UNDECIDED, item, item, "moved to the subcommands")
    else:
        yield place.change(shared.REMOVED, item, None, "was removed", _usage(item))


def _arrived(place: Place, part: Part, old: Command, new: Command, item: Item) -> Iterator[Change]:
    if is_internal(item.doc) or item.name in old.built_in:
        return
    if old.hides(part, new):
        yield place.change(shared.UNDECIDED, item, item, "may be new: the command was built too dynamically to tell")
    else:
        yield place.change(shared.ADDED, None, item, "was added")


def _marks(place: Place, old: Item, new: Item) -> Iterator[Change]:
    if is_internal(new.doc):
        yield place.change(shared.MADE_INTERNAL, old, None, "was made internal", _usage(old))
    elif new.deprecation and not old.deprecation:
        yield place.change(shared.DEPRECATED, old, new, "is deprecated")


def _spellings(
    place: Place, part: Part, old: Command, new: Command, before: Item, after: Item, offered: Sequence[Item]
) -> Iterator[Change]:
    if lost := tuple(name for name in before.names if not named(offered, [name])):
        for change in _missing(place, part, old, new, replace(before, names=lost)):
            yield replace(change, parts=(*change.parts, after.name))
    known = [*old.options, *old.commands]
    gained = [name for name in after.names if not named(known, [name]) and name not in old.built_in]
    if gained and not old.hides(part, new):
        yield place.change(shared.EXTENDED, before, after, f"can now be spelled {_listed(gained)}", parts=gained)


def _arguments(parent: Place, old: Command, new: Command) -> Iterator[Change]:
    """Users give arguments by position, so names do not count."""
    place = parent.inside(old)
    was, now = _total(old), _total(new)
    if was is None or now is None or old.hides("arguments", new) or new.hides("arguments", old):
        if was != now:
            yield parent.change(
                shared.UNDECIDED, old, new, "changed arguments that are built too dynamically to compare"
            )
        return
    names = [argument.name.strip("<>") for argument in (*old.arguments, *new.arguments)]
    extra = old.arguments[len(new.arguments) :]
    if now[0] > was[0]:
        what = "now needs an argument" if now[0] == 1 else f"now needs {now[0]} arguments"
        yield parent.change(kinds.INPUT_REQUIRED, old, new, what, _with_values(old.name, was[0]), names)
    elif now[1] < was[1] and not new.ignores_arguments and not (new.commands and not old.commands):
        if extra:
            yield place.change(shared.REMOVED, extra[0], None, "was removed", _with_values("", now[1] + 1))
        else:
            example = _with_values(old.name, now[1] + 1)
            yield parent.change(kinds.VALUE_COUNT_CHANGED, old, new, "takes fewer arguments", example, names)
    elif now[1] < was[1]:
        yield parent.change(shared.UNDECIDED, old, new, "declares fewer arguments, but may still accept them")
    elif now != was:
        yield parent.change(shared.EXTENDED, old, new, "accepts more forms of arguments", parts=names)
    same_length = len(old.arguments) == len(new.arguments)
    for index, before in enumerate(old.arguments):
        after = new.arguments[index] if same_length else named(new.arguments, before.names)
        if after:
            yield from _marks(place, before, after)
            yield from _values(place, before, after)


def _total(command: Command) -> tuple[int, int] | None:
    counts = [argument.count for argument in command.arguments if argument.count]
    if len(counts) < len(command.arguments):
        return None
    return sum(fewest for fewest, _ in counts), min(sum(most for _, most in counts), MANY)


def _parameter(place: Place, old: Parameter, new: Parameter) -> Iterator[Change]:
    if old.required is False and new.required:
        yield place.change(kinds.INPUT_REQUIRED, old, new, "is now required", "")
        return
    if old.required and new.required is False:
        yield place.change(shared.EXTENDED, old, new, "is now optional")
    if old.count and new.count and old.count != new.count:
        if new.count[0] > old.count[0]:
            what = "now needs more values" if old.count[0] else "now needs a value"
            yield place.change(kinds.VALUE_COUNT_CHANGED, old, new, what, _with_values(old.name, old.count[0]))
        elif new.count[1] < old.count[1]:
            what = "takes fewer values" if new.count[1] else "no longer takes a value"
            yield place.change(kinds.VALUE_COUNT_CHANGED, old, new, what, _with_values(old.name, new.count[1] + 1))
        else:
            yield place.change(shared.EXTENDED, old, new, "accepts more forms of values")
    if ((0, 0) in (old.count, new.count) or None in (old.count, new.count)) and old.count != new.count:
        return  # A switch's default says nothing about a value's.
    yield from _values(place, old, new)


def _values(place: Place, old: Parameter, new: Parameter) -> Iterator[Change]:
    prefix = old.name if old.name.startswith("-") else ""
    if old.choices is None or new.choices is None:
        if old.choices != new.choices:
            yield place.change(shared.UNDECIDED, old, new, "has choices that are built too dynamically to compare")
    elif lost := [choice for choice in old.choices if not new.accepts(choice)]:
        what = f"no longer accepts {_listed(lost)}"
        yield place.change(kinds.CHOICE_REMOVED, old, new, what, f"{prefix} {lost[0]}".strip(), lost)
    elif new.choices and not old.choices:
        what = f"now accepts only {_listed(new.choices)}"
        yield place.change(kinds.CHOICE_REMOVED, old, new, what, f"{prefix} something-else".strip())
    elif (gained := [choice for choice in new.choices if not old.accepts(choice)]) or (old.choices and not new.choices):
        yield place.change(shared.EXTENDED, old, new, f"now accepts {_listed(gained) or 'any value'}", parts=gained)
    elif (
        old.type
        and new.type not in (None, old.type, "text")
        and (old.type, new.type) != ("integer", "number")
        and not old.choices
    ):
        example = f"{prefix} {_SAMPLES[old.type]}".strip()
        yield place.change(shared.PARAMETER_TYPE_CHANGED, old, new, f"now takes only {new.type}s", example)
        return
    yield from _default(place, old, new)


def _default(place: Place, old: Parameter, new: Parameter) -> Iterator[Change]:
    was_needed = old.required or (not old.name.startswith("-") and old.count and old.count[0])
    if old.default == new.default or was_needed:
        return
    if old.default in (None, NO_DEFAULT) or new.default in (None, NO_DEFAULT):
        # Where the parser states none, the program supplies its own, and that may be the same.
        yield place.change(shared.UNDECIDED, old, new, "may have another default")
    else:
        yield place.change(
            shared.DEFAULT_CHANGED, old, new, f"now defaults to `{new.default}`, not `{old.default}`", ""
        )


def _usage(item: Item) -> str:
    if isinstance(item, Parameter) and item.choices:
        return f"{item.name} {item.choices[0]}"
    return _with_values(item.name, item.count[0] if isinstance(item, Parameter) and item.count else 0)


def _with_values(name: str, count: int) -> str:
    return " ".join((name, *["VALUE"] * min(count, 10))).strip()


def _listed(words: Iterable[str]) -> str:
    return ", ".join(f"`{word}`" for word in words)
