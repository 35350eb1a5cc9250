"""What `explain` says of a rule or a kind of change. The manual's tables come from the same source."""

from textwrap import fill, indent

from semver_bot._errors import CannotJudge
from semver_bot._policy.rules import RULES
from semver_bot._surfaces.kind import Kind
from semver_bot._surfaces.registry import all_kinds
from semver_bot._text import nearest, one_line

_WIDTH = 100


def rule_text(rule: str) -> tuple[str, str]:
    """Its reason, and its fix."""
    reason, _, fix = (RULES[rule].__doc__ or "").partition("\n\n")
    return one_line(reason), one_line(fix)


def explain(topic: str | None) -> str:
    kinds = all_kinds()
    if topic is None:
        rules = (_entry(rule, rule_text(rule)[0]) for rule in RULES)
        changes = (_entry(kind.id, f"({kind.impact}) {kind.reason}") for kind in kinds.values())
        return "\n".join(
            ("Rules", *rules, "", "Kinds of change", *changes, "", "For one of them: semver-bot explain NAME\n")
        )
    if topic in RULES:
        reason, fix = rule_text(topic)
        setting = f'To soften it:\n  [rules]\n  {topic} = "warn"  # or "off"'
        return f"{topic} (a rule)\n\n{fill(reason, _WIDTH)}\n\n{fill(f'To pass: {fix}', _WIDTH)}\n\n{setting}\n"
    if topic in kinds:
        return _kind_text(kinds[topic])
    raise CannotJudge(
        f"There is no rule or kind of change {topic!r}. Did you mean {nearest(topic, [*RULES, *kinds])!r}?"
    )


def _entry(name: str, text: str) -> str:
    return fill(text, _WIDTH, initial_indent=f"  {name:<27} ", subsequent_indent=" " * 30)


def _kind_text(kind: Kind) -> str:
    before, after = (indent(source.strip("\n") or "(nothing)", "  ") for source in (kind.before, kind.after))
    avoid = f"To avoid it: {kind.avoid}\n\n" if kind.impact == "breaking" else ""
    other = "notice" if kind.impact == "breaking" else "breaking"
    return (
        f"{kind.id} (a kind of change; {kind.impact} by default)\n\n{fill(kind.reason, _WIDTH)}\n\n"
        f'Before:\n{before}\n\nAfter:\n{after}\n\n{avoid}To grade it otherwise:\n  [impact]\n  {kind.id} = "{other}"\n'
    )
