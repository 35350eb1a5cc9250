"""`make docs`: writes all that is derived from the code. A test fails while any of it is out of date."""

import argparse
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import msgspec

from semver_bot._cache import Cache
from semver_bot._cli.arguments import build_parser
from semver_bot._git.disk import folder_tree
from semver_bot._policy.file import json_schema, policy_file
from semver_bot._policy.rules import RULES
from semver_bot._policy.snapshot import snapshot
from semver_bot._report import json_reports
from semver_bot._report.migration_json import MigrateReport
from semver_bot._report.reference import rule_text
from semver_bot._service.work.replies import HELP
from semver_bot._surfaces.registry import SURFACES, kinds_of

ROOT = Path(__file__).parent.parent

_GENERATED = re.compile(r"(?s)(<!-- generated: (\w+) -->\n).*?(<!-- end -->)")
_REPORTS = {
    "check": json_reports.CheckReport,
    "diff": json_reports.DiffReport,
    "next-version": json_reports.NextVersionReport,
    "next-version-calendar": json_reports.CalendarVersionReport,
    "audit": json_reports.AuditReport,
    "backtest": json_reports.BacktestReport,
    "migrate": MigrateReport,
}


def generated_files() -> Iterator[tuple[Path, str]]:
    """Each with the text that it should have. The baseline is last, since it is read from the schemas."""
    tables = {"rules": _rules(), "kinds": _kinds(), "keys": _keys(), "options": _options(), "comments": HELP}
    for page in sorted(ROOT.glob("docs/*.md")):
        yield page, _GENERATED.sub(lambda match: f"{match[1]}{tables[match[2]]}\n{match[3]}", page.read_text())
    yield ROOT / "schemas/policy.json", json_reports.as_json(json_schema())
    for command, report in _REPORTS.items():
        yield ROOT / f"schemas/reports/{command}.json", json_reports.as_json(msgspec.json.schema(report))
    tree = folder_tree(ROOT)
    policy = policy_file(tree).parse()
    yield ROOT / str(policy.baseline), snapshot(tree, policy, Cache())


def _table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (columns, ["---"] * len(columns), *rows)
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines)


def _rules() -> str:
    rows = ((f"`{rule}`", rule_text(rule).reason, rule_text(rule).fix) for rule in RULES)
    return _table(("rule", "what it holds to", "to pass"), rows)


def _kinds() -> str:
    def section(surface: str | None) -> str:
        rows = ((f"`{kind.id}`", kind.impact, kind.reason) for kind in kinds_of(surface))
        return f"## {f'`{surface}`' if surface else 'Several surfaces'}\n\n{_table(('kind', 'impact', 'why'), rows)}"

    return "\n\n".join(map(section, (None, *SURFACES)))


def _keys() -> str:
    tables = json_schema()["$defs"]

    def rows(table: str, prefix: str) -> Iterator[tuple[str, str, str]]:
        for key, shape in tables[table]["properties"].items():
            if inner := re.search(r"#/\$defs/(\w+)", json.dumps(shape)):
                name = f"{prefix.strip('[] ')}.{key}".lstrip(".")
                yield from rows(inner[1], f"[[{name}]] " if shape.get("type") == "array" else f"[{name}] ")
            elif shape.get("type") == "object":
                yield f"`[{key}] ID`", "", _meaning(shape)
            else:
                yield f"`{prefix}{key}`", _default(shape, key in tables[table]["required"]), _meaning(shape)

    return _table(("key", "default", "meaning"), rows("Policy", ""))


def _default(shape: dict[str, Any], is_required: bool) -> str:
    return "required" if is_required else "" if shape.get("default") is None else f"`{json.dumps(shape['default'])}`"


def _meaning(shape: dict[str, Any]) -> str:
    values = shape.get("items") or shape.get("additionalProperties") or shape
    choices = ", ".join(f"`{choice}`" for choice in values.get("enum", ()))
    return f"{shape['description']}{f' Values: {choices}.' * bool(choices)}"


def _options() -> str:
    [commands] = (action for action in build_parser()._actions if isinstance(action, argparse._SubParsersAction))
    rows: dict[tuple[str, str], list[str]] = {}
    for name, command in commands.choices.items():
        for option in (action for action in command._actions[1:] if action.option_strings):
            usage = f"{option.option_strings[0]} {option.metavar or '|'.join(option.choices or ())}".strip()
            rows.setdefault((f"`{usage}`", option.help), []).append(name)
    return _table(("option", "of", "meaning"), ((usage, ", ".join(of), text) for (usage, text), of in rows.items()))


if __name__ == "__main__":
    for file, text in generated_files():
        file.write_text(text)
