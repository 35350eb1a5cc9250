"""What the App says to a command."""

import json
from collections.abc import Iterator, Sequence
from functools import partial

from semver_bot._findings import Finding
from semver_bot._judgement import Judgement
from semver_bot._model import Waiver, is_within, last_name
from semver_bot._report.escaping import block, code, prose
from semver_bot._report.markdown import breach_in_full, finding_in_full, fitted, listed, summary
from semver_bot._report.reference import reason_for
from semver_bot._report.wording import title
from semver_bot._service.work.throttle import BURST, WINDOW_MINUTES
from semver_bot._surfaces.registry import all_kinds
from semver_bot._text import cut, nearest, plural

USAGE = {
    "explain": ("[SYMBOL]", "anyone", "the verdict, why, and how to pass"),
    "changelog": ("", "anyone", "the missing changelog entries, ready to paste"),
    "recheck": ("", "the author, or write access", "judges again"),
    "waive": ("SYMBOL REASON", "write access", "that symbol's breaks, as they stand now, stop counting here"),
    "help": ("", "anyone", "this list"),
}
HELP = "| command | who | what it does |\n| --- | --- | --- |\n" + "\n".join(
    f"| `{f'/semver {name} {arguments}'.strip()}` | {who} | {effect} |"
    for name, (arguments, who, effect) in USAGE.items()
)
CLOSED = "This pull request is closed, so there is nothing to judge."
RECHECKING = "Judging again. The check changes if the verdict does."
MAY_NOT_RECHECK = "Only the author, or someone with write access, can ask for a recheck."
MAY_NOT_WAIVE = "Nothing was waived: that takes write access to this repository."
EDITED_WAIVER = "Nothing was waived, since the comment has been edited. Write a new one."
OVERTAKEN_WAIVER = "Nothing was waived, since the code may have changed after your comment. Look, and write a new one."
WAIVER_USAGE = "Nothing was waived. Name the symbol and give a reason: `/semver waive SYMBOL REASON`."
TOO_MUCH_TO_WAIVE = "Nothing was waived: that is too many breaks for one comment. Use `[[accepted]]` in the policy."
THROTTLED = (
    f"<sub>That makes {BURST} replies in {WINDOW_MINUTES} minutes. "
    "For a while, only a writer's `waive` or `recheck` gets one.</sub>"
)

_MAX_NAME = 200


def unknown_command(name: str) -> str:
    return f"There is no command {code(cut(name, _MAX_NAME))}. Did you mean `/semver {nearest(name, USAGE)}`?\n\n{HELP}"


def explanation(judgement: Judgement, max_bytes: int) -> str:
    heading = f"## {title(judgement)}\n\n"
    if rules := dict.fromkeys(breach.rule for breach in judgement.breaches):
        reasons = "\n".join(f"- **{rule}**: {reason_for(rule)}" for rule in rules)
        heading += f"### Why\n\n{reasons}\n\n"
    return heading + summary(judgement, max_bytes=max_bytes - len(heading))


def symbol_explanation(judgement: Judgement, name: str, max_bytes: int) -> str:
    findings = [finding for finding in judgement.findings if _goes_by(name, finding)]
    if not findings:
        return f"This pull request does not change {code(cut(name, _MAX_NAME))}.{_perhaps(name, judgement.findings)}"
    symbols = {finding.symbol for finding in findings}
    breaches = [breach for breach in judgement.breaches if symbols.intersection(breach.symbols)]

    def sections(most: int) -> Iterator[str]:
        yield f"## {title(judgement)}"
        yield from listed(findings, _explained, most)
        yield "### What to do" if breaches else "It asks nothing of you."
        yield from listed(breaches, partial(breach_in_full, most=most), most)

    return fitted(sections, max_bytes)


def _goes_by(name: str, finding: Finding) -> bool:
    return any(is_within(path, name) or path.endswith(f".{name}") for path in finding.paths)


def _explained(finding: Finding) -> str:
    avoid = f" {prose(all_kinds()[finding.kind].avoid)}" if finding.impact == "breaking" else ""
    return f"{finding_in_full(finding)}\n\n{prose(reason_for(finding.kind))}{avoid}"


def missing_entries(judgement: Judgement, max_bytes: int) -> str:
    missing = [breach for breach in judgement.breaches if breach.rule.startswith("changelog-")]
    if not missing:
        return "The changelog has all that this pull request needs."
    return fitted(lambda most: listed(missing, partial(breach_in_full, most=most), most), max_bytes)


def nothing_to_waive(name: str, breaks: Sequence[Finding]) -> str:
    return f"Nothing was waived: this pull request does not break {code(cut(name, _MAX_NAME))}.{_perhaps(name, breaks)}"


def waived(waiver: Waiver, release: str | None) -> str:
    entry = {"symbol": waiver.symbol, "release": release or "0.0.0", "reason": waiver.reason}
    table = "\n".join(f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in entry.items())
    toml = block(f"[[accepted]]\n{table}", "toml")
    return (
        f"Waived {plural(len(waiver.fingerprints), 'break')} of {code(waiver.symbol)} in this pull request. "
        "A further break counts again, and editing or deleting your comment undoes this.\n\n"
        f"So that `next-version` and later version bumps let it pass too, add this to the policy:\n\n{toml}"
    )


def _perhaps(name: str, changes: Sequence[Finding]) -> str:
    by_last_name = {last_name(change.symbol).lower(): change.symbol for change in changes}
    if not by_last_name:
        return ""
    return f" Did you mean {code(cut(by_last_name[nearest(last_name(name), by_last_name)], _MAX_NAME))}?"
