"""setuptools' three ways of being configured, each read into the shape that `[tool.setuptools]` has."""

import ast
from typing import Any

from semver_bot._git.tree import Tree
from semver_bot._languages.python.manifests import CHANGED_LATER, MORE_ARGUMENTS, setup_arguments, setup_cfg

COMPUTED = object()
"""The value of a setting that only running setup.py would give."""

_FINDERS = ("find_packages", "find_namespace_packages")


def from_setup_cfg(tree: Tree) -> dict[str, Any]:
    sections = setup_cfg(tree)
    options = sections.get("options", {})
    settings: dict[str, Any] = {}
    if "package_dir" in options:
        mappings = (line.rpartition("=") for line in options["package_dir"].splitlines() if line.strip())
        settings["package-dir"] = {package.strip(): folder.strip() for package, _, folder in mappings}
    if (packages := options.get("packages", "").strip()).startswith("find"):
        find = _lists_in(sections.get("options.packages.find", {}))
        settings["packages"] = {"find": find | {"namespaces": packages.startswith("find_namespace")}}
    elif packages:
        settings["packages"] = _words(packages)
    if "py_modules" in options:
        settings["py-modules"] = _words(options["py_modules"])
    if "include_package_data" in options:
        settings["include-package-data"] = options["include_package_data"].lower() in ("1", "true", "yes")
    for name in ("package_data", "exclude_package_data"):
        if section := sections.get(f"options.{name}"):
            settings[name.replace("_", "-")] = _lists_in(section)
    return settings


def from_setup_py(tree: Tree) -> dict[str, Any]:
    """A variable that later statements change counts as it was first assigned."""
    return {name.replace("_", "-"): _value_of(node) for name, node in setup_arguments(tree).items()}


def is_computed(settings: dict[str, Any], name: str) -> bool:
    """Whether setup.py may give the setting another value than `from_setup_py` has read."""
    if name not in settings:
        return MORE_ARGUMENTS in settings
    return settings[name] is COMPUTED or name + CHANGED_LATER in settings


def _value_of(node: ast.expr) -> Any:
    if isinstance(node, ast.Call) and (finder := ast.unparse(node.func)).endswith(_FINDERS):
        find = dict(zip(("where", "exclude", "include"), map(_value_of, node.args), strict=False))
        find.update((str(keyword.arg), _value_of(keyword.value)) for keyword in node.keywords)
        return {"find": find | {"namespaces": "namespace" in finder}}
    try:
        return ast.literal_eval(node)
    except (ValueError, TypeError):
        return COMPUTED


def _lists_in(section: dict[str, str]) -> dict[str, Any]:
    return {key: _words(value) for key, value in section.items()}


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()
