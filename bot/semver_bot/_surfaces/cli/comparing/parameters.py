"""What options and arguments accept: how many values, which ones, and the default."""

from collections.abc import Iterator

from semver_bot._findings import Finding
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.cli import kinds
from semver_bot._surfaces.cli.comparing.pair import Pair, usage, values
from semver_bot._surfaces.cli.model import MANY, NO_DEFAULT, SWITCH, Command, Count, Item, Parameter, named
from semver_bot._surfaces.marks import is_internal
from semver_bot._text import listing

_SAMPLES = {"text": "abc", "number": "1.5", "integer": "1", "duration": "1s"}


def compare_marks(pair: Pair, old: Item, new: Item) -> Iterator[Finding]:
    if is_internal(new.doc):
        yield pair.change(shared.MADE_INTERNAL, old, None, "was made internal", usage(old))
    elif new.deprecation and not old.deprecation:
        yield pair.change(shared.DEPRECATED, old, new, "is deprecated")


def compare_arguments(pair: Pair) -> Iterator[Finding]:
    """Users give arguments by position, so names do not count."""
    old, new = pair.old, pair.new
    was, now = _total(old), _total(new)
    if was is None or now is None or old.hides("arguments", new) or new.hides("arguments", old):
        if was != now:
            yield pair.own_change(shared.UNDECIDED, "changed arguments that are built too dynamically to compare")
        return
    if was != now:
        yield _total_changed(pair, was, now)
    for index, before in enumerate(old.arguments):
        after = new.arguments[index] if len(old.arguments) == len(new.arguments) else named(new.arguments, before.names)
        if after:
            yield from compare_marks(pair, before, after)
            yield from _values(pair, before, after)


def _total(command: Command) -> Count | None:
    counts = [argument.count for argument in command.arguments if argument.count]
    if len(counts) < len(command.arguments):
        return None
    return sum(fewest for fewest, _ in counts), min(sum(most for _, most in counts), MANY)


def _total_changed(pair: Pair, was: Count, now: Count) -> Finding:
    old, new = pair.old, pair.new
    names = [argument.name.strip("<>") for argument in (*old.arguments, *new.arguments)]
    if now[0] > was[0]:
        what = "now needs an argument" if now[0] == 1 else f"now needs {now[0]} arguments"
        return pair.own_change(kinds.INPUT_REQUIRED, what, values(was[0]), names)
    if now[1] >= was[1]:
        return pair.own_change(shared.EXTENDED, "accepts more forms of arguments", parts=names)
    if new.ignores_arguments or (new.commands and not old.commands):
        return pair.own_change(shared.UNDECIDED, "declares fewer arguments, but may still accept them")
    if extra := old.arguments[len(new.arguments) :]:
        return pair.change(shared.REMOVED, extra[0], None, "was removed", values(now[1] + 1))
    return pair.own_change(kinds.VALUE_COUNT_CHANGED, "takes fewer arguments", values(now[1] + 1), names)


def compare_option(pair: Pair, old: Parameter, new: Parameter) -> Iterator[Finding]:
    if old.required is False and new.required:
        yield pair.change(kinds.INPUT_REQUIRED, old, new, "is now required", "")
        return
    if old.required and new.required is False:
        yield pair.change(shared.EXTENDED, old, new, "is now optional")
    if old.count and new.count and old.count != new.count:
        yield _count_changed(pair, old, new, old.count, new.count)
    if old.count == new.count == SWITCH:
        # With other names, `--no-cache` off may have become `--cache` on.
        if None not in (old.default, new.default) and _long_names(old) == _long_names(new):
            yield from _default(pair, old, new)
    elif old.count == new.count or {SWITCH, None}.isdisjoint((old.count, new.count)):
        yield from _values(pair, old, new)


def _long_names(option: Parameter) -> set[str]:
    return {name for name in option.names if name.startswith("--")}


def _count_changed(pair: Pair, old: Parameter, new: Parameter, was: Count, now: Count) -> Finding:
    if now[0] > was[0]:
        what = "now needs more values" if was[0] else "now needs a value"
        return pair.change(kinds.VALUE_COUNT_CHANGED, old, new, what, f"{old.name} {values(was[0])}")
    if now[1] < was[1]:
        what = "takes fewer values" if now[1] else "no longer takes a value"
        return pair.change(kinds.VALUE_COUNT_CHANGED, old, new, what, f"{old.name} {values(now[1] + 1)}")
    return pair.change(shared.EXTENDED, old, new, "accepts more forms of values")


def _values(pair: Pair, old: Parameter, new: Parameter) -> Iterator[Finding]:
    flag = old.name if old.is_option else ""
    if old.has_converter != new.has_converter:
        if (old.choices, old.default) != (new.choices, new.default):
            yield pair.change(shared.UNDECIDED, old, new, "converts its values differently, so it may accept others")
        return
    if old.choices is None or new.choices is None:
        if old.choices or new.choices:
            yield pair.change(shared.UNDECIDED, old, new, "has choices that are built too dynamically to compare")
    elif lost := [choice for choice in old.choices if not new.accepts(choice)]:
        what = f"no longer accepts {listing(lost)}"
        yield pair.change(kinds.CHOICE_REMOVED, old, new, what, f"{flag} {lost[0]}", lost)
    elif new.choices and not old.choices:
        what = f"now accepts only {listing(new.choices)}"
        yield pair.change(kinds.CHOICE_REMOVED, old, new, what, f"{flag} something-else")
    elif (gained := [choice for choice in new.choices if not old.accepts(choice)]) or (old.choices and not new.choices):
        yield pair.change(shared.EXTENDED, old, new, f"now accepts {listing(gained) or 'any value'}", parts=gained)
    elif old.type and not old.choices and _refuses_values_of(new, old.type):
        what = f"now takes only {new.type}s"
        yield pair.change(shared.PARAMETER_TYPE_CHANGED, old, new, what, f"{flag} {_SAMPLES[old.type]}")
        return
    yield from _default(pair, old, new)


def _refuses_values_of(parameter: Parameter, type_name: str) -> bool:
    return parameter.type not in (None, type_name, "text") and (type_name, parameter.type) != ("integer", "number")


def _default(pair: Pair, old: Parameter, new: Parameter) -> Iterator[Finding]:
    was_needed = old.required if old.is_option else old.count and old.count[0]
    if old.default == new.default or was_needed:
        return
    if old.default in (None, NO_DEFAULT) or new.default in (None, NO_DEFAULT):
        # Where the parser states none, the program supplies its own, and that may be the same.
        yield pair.change(shared.UNDECIDED, old, new, "may have another default")
    else:
        yield pair.change(shared.DEFAULT_CHANGED, old, new, f"now defaults to `{new.default}`, not `{old.default}`", "")
