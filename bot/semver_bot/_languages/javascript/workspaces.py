"""The folders that a root gathers as workspaces, for npm, Yarn, pnpm, Lerna or Deno."""

import re
from fnmatch import fnmatchcase

from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.files import joined
from semver_bot._languages.javascript.values import strings, table
from semver_bot._languages.manifests import commented_json, dig

DENO_MANIFESTS = ("deno.json", "deno.jsonc", "jsr.json", "jsr.jsonc")


def workspace_globs(tree: Tree) -> list[str]:
    globs: list[str] = []
    if "package.json" in tree.files:
        declared = dig(tree.json("package.json"), "workspaces")
        globs += strings(declared) + strings(dig(declared, "packages"))
    if "lerna.json" in tree.files:
        default = [] if globs else ["packages/*"]
        globs += strings(table(tree.json("lerna.json")).get("packages", default))
    if "pnpm-workspace.yaml" in tree.files and not _has_only_settings(tree.text("pnpm-workspace.yaml")):
        from semver_bot._yaml import load

        for document in load(tree, "pnpm-workspace.yaml"):
            globs += strings(dig(document, "packages"))
    for name in ("deno.json", "deno.jsonc"):
        if name in tree.files:
            declared = dig(commented_json(tree, name), "workspace")
            globs += strings(declared) + strings(dig(declared, "members"))
    return globs


def _has_only_settings(pnpm_workspace: str) -> bool:
    """A project with one package keeps pnpm's settings there too, and loading YAML would be a tenth of its run."""
    return "packages" not in pnpm_workspace and re.search(r"(?m)^\w+:", pnpm_workspace) is not None


def is_workspace(folder: str, globs: list[str]) -> bool:
    matching = [glob for glob in globs if matches_whole(folder, joined("", glob.removeprefix("!")))]
    return bool(matching) and not any(glob.startswith("!") for glob in matching)


def matches_whole(path: str, glob: str) -> bool:
    """Whether a glob matches the path itself, not merely a folder above it."""
    names = path.split("/")
    depths = {0}  # How many of the names the glob may have taken so far.
    for piece in glob.split("/"):
        if piece == "**" and depths:
            depths = set(range(min(depths), len(names) + 1))
        else:
            depths = {depth + 1 for depth in depths if depth < len(names) and _fits(names[depth], piece)}
    return len(names) in depths


def _fits(name: str, piece: str) -> bool:
    before, _, rest = piece.partition("{")
    choices, _, after = rest.partition("}")
    return any(fnmatchcase(name, before + choice + after) for choice in choices.split(","))
