"""What `explain` says of a rule or a kind of change. The manual's tables come from the same source."""

from textwrap import fill, indent

from msgspec import Struct

from semver_bot._errors import CannotJudge
from semver_bot._policy.blind_spots import BLIND_SPOTS
from semver_bot._policy.rules import RULES
from semver_bot._surfaces.kind import Kind
from semver_bot._surfaces.registry import all_kinds
from semver_bot._text import nearest, one_line

_WIDTH = 100


class RuleText(Struct, frozen=True):
    reason: str
    fix: str


def rule_text(rule: str) -> RuleText:
    reason, _, fix = (RULES[rule].__doc__ or "").partition("\n\n")
    return RuleText(one_line(reason), one_line(fix))


def reason_for(topic: str) -> str:
    """Of a rule, a blind spot or a kind of change."""
    if topic in RULES:
        return rule_text(topic).reason
    return BLIND_SPOTS.get(topic) or all_kinds()[topic].reason


def explain(topic: str | None) -> str:
    kinds = all_kinds()
    if topic is None:
        return _overview()
    if topic in RULES:
        return _rule_in_full(topic)
    if topic in BLIND_SPOTS:
        return f"{topic} (a blind spot; it never blocks)\n\n{fill(BLIND_SPOTS[topic], _WIDTH)}\n"
    if topic in kinds:
        return _kind_text(kinds[topic])
    closest = nearest(topic, [*RULES, *BLIND_SPOTS, *kinds])
    raise CannotJudge(f"There is no rule or kind of change {topic!r}. Did you mean {closest!r}?")


def _overview() -> str:
    sections = {
        "Rules": (_entry(rule, rule_text(rule).reason) for rule in RULES),
        "Blind spots": (_entry(spot, reason) for spot, reason in BLIND_SPOTS.items()),
        "Kinds of change": (_entry(kind.id, f"({kind.impact}) {kind.reason}") for kind in all_kinds().values()),
    }
    texts = ("\n".join((heading, *entries)) for heading, entries in sections.items())
    return "\n\n".join((*texts, "For one of them: semver-bot explain NAME\n"))


def _rule_in_full(rule: str) -> str:
    text = rule_text(rule)
    setting = f'To soften it:\n  [rules]\n  {rule} = "warn"  # or "off"'
    return f"{rule} (a rule)\n\n{fill(text.reason, _WIDTH)}\n\n{fill(f'To pass: {text.fix}', _WIDTH)}\n\n{setting}\n"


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
