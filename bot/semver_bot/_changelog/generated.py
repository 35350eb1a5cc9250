"""Changelogs that a tool writes from conventional commits. There, a pull request's title and body are its entry."""

from contextlib import suppress

from semver_bot._changelog.draft import Draft
from semver_bot._changelog.entries import Entry
from semver_bot._changelog.habits import Section
from semver_bot._errors import Unreadable
from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig
from semver_bot._patterns import lazy_pattern
from semver_bot._text import one_line

_SETTINGS_FILES = {
    "release-please": lazy_pattern(r"(?:\.github/(?:workflows/)?)?\.?release-please[\w.-]*\.(?:json|ya?ml)"),
    "git-cliff": lazy_pattern(r"(?:\.config/|\.github/)?\.?cliff\.toml"),
    "semantic-release": lazy_pattern(r"\.releaserc(?:\.\w+)?|release\.config\.[cm]?[jt]s"),
}
_TITLE = lazy_pattern(r"\s*(?P<type>[A-Za-z]+)(?:\((?P<scope>[^()]*)\))?(?P<bang>!)?: *(?P<summary>\S.*)")
_BREAKING_FOOTER = lazy_pattern(r"(?m)^\s*BREAKING[ -]CHANGES?: *\S")
_HTML_COMMENT = lazy_pattern(r"(?s)<!--.*?(?:-->|\Z)")
_TYPES: dict[Section, str] = {"changed": "feat!", "security": "fix(security)"}


def generator_in(tree: Tree) -> str | None:
    """The name of the tool whose settings the tree has."""
    for name, settings_file in _SETTINGS_FILES.items():
        if any(map(settings_file.fullmatch, tree.files)):
            return name
    with suppress(Unreadable):
        python_tools = dig(tree.toml("pyproject.toml"), "tool")
        if dig(python_tools, "git-cliff") is not None:
            return "git-cliff"
        manifest = tree.json("package.json") if "package.json" in tree.files else None
        is_in_manifest = dig(manifest, "release") or dig(manifest, "devDependencies", "semantic-release")
        if is_in_manifest or dig(python_tools, "semantic_release") is not None:
            return "semantic-release"
    return None


def entry_in_title(title: str, body: str) -> Entry | None:
    """None where the title is not conventional, since the tool then leaves it out."""
    parts = _TITLE.match(title)
    if parts is None:
        return None
    body = _HTML_COMMENT.sub("", body)
    type_, text = parts["type"].lower(), one_line(f"{title} {body}")
    conditions: dict[Section, object] = {
        "changed": parts["bang"] or _BREAKING_FOOTER.search(body),
        "deprecated": "deprecat" in text.lower(),
        "added": type_ in ("feat", "feature"),
        "security": type_ in ("fix", "sec") or "security" in title.lower(),
    }
    return Entry(text, frozenset(section for section, is_met in conditions.items() if is_met), titles=(type_,))


def title_for(draft: Draft) -> str:
    summary = " ".join(draft.sentences).removesuffix(".")
    # A raised runtime is a change that bumps no major, so its title has no `!`.
    type_ = "feat" if draft.is_compatible and draft.section == "changed" else _TYPES.get(draft.section, "feat")
    return f"{type_}: {summary}"
