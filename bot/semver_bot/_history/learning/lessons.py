"""Settings with their evidence, and the policy file that they make."""

from collections.abc import Iterator, Sequence

from msgspec import Struct

from semver_bot._policy.file import POLICY_PATH, PolicyFile
from semver_bot._policy.ways_out import toml_value
from semver_bot._text import one_line

_INTRODUCTION = """\
# The policy of semver-bot, learned from this repository's history. What is not set here has its default.
# `semver-bot explain` describes the rules, and `semver-bot backtest` tries a change on the last merges."""


class Lesson(Struct, frozen=True):
    table: str
    """The TOML header that the keys stand under: empty, `[changelog]` or `[[tier]]`."""
    keys: dict[str, object]
    evidence: str = ""

    @property
    def lines(self) -> list[str]:
        return [f"{key} = {toml_value(value)}" for key, value in self.keys.items()]


def policy_of(lessons: Sequence[Lesson]) -> PolicyFile:
    return PolicyFile(POLICY_PATH, "\n\n".join((_INTRODUCTION, *_paragraphs(lessons))) + "\n")


def _paragraphs(lessons: Sequence[Lesson]) -> Iterator[str]:
    # Keys outside any table have to come first.
    for table in dict.fromkeys(["", *(lesson.table for lesson in lessons)]):
        group = [lesson for lesson in lessons if lesson.table == table]
        for position, lesson in enumerate(group):
            opens_its_table = table.startswith("[[") or (table and position == 0)
            comment = "".join(filter(str.isprintable, one_line(lesson.evidence)))
            yield "\n".join((*([table] if opens_its_table else []), f"# {comment}", *lesson.lines))
