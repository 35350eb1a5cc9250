"""The data in a configuration file that is a script, as far as its text shows it. The script is never run."""

import posixpath
from collections.abc import Collection, Iterator
from functools import cache
from typing import Any

import tree_sitter_typescript
from tree_sitter import Language, Node, Parser

from semver_bot._languages.javascript.values import UNKNOWN_KEYS, table
from semver_bot._patterns import lazy_pattern

_MAX_STEPS = 20_000
_LOADS_THE_MANIFEST = lazy_pattern(
    r"""(?:import \w+ from |require\(|JSON\.parse\([\s\w.(]*)["'](?:\./)?package\.json"""
)
_WRAPPERS = ("parenthesized_expression", "as_expression", "satisfies_expression", "non_null_expression")
_PATH_JOINERS = ("resolve", "join")
_PASSES_ON = ("fileURLToPath", "normalizePath", "defineConfig", "glob", "globSync", "sync")
_OWN_FOLDER = ("__dirname", "import.meta.dirname", "process.cwd()")


def tables_with(source: str, keys: Collection[str], manifest: dict[str, Any]) -> list[dict[str, Any]]:
    """Each object literal that has one of the keys. Paths are relative to the script, and what is unknown is None."""
    root = _parser().parse(source.encode(errors="replace")).root_node
    nodes = list(_descendants(root))
    script = _Script(nodes, manifest)
    objects = (node for node in nodes if node.type == "object")
    return [script.table(node) for node in objects if any(_key_of(entry) in keys for entry in node.named_children)]


class _Script:
    def __init__(self, nodes: list[Node], manifest: dict[str, Any]) -> None:
        self._manifest = manifest
        self._steps = 0
        self._following: set[str] = set()
        self._variables: dict[str, Node | None] = {}
        """What each name is set to. None for a name that is declared twice."""
        for node in nodes:
            if node.type == "variable_declarator":
                name = _text(node.child_by_field_name("name"))
                self._variables[name] = None if name in self._variables else node.child_by_field_name("value")
            elif node.type == "import_statement" and _names_the_manifest(node):
                self._variables[_text(node.named_children[0])] = node

    def table(self, node: Node) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for entry in _parts(node):
            if entry.type == "spread_element":
                spread = self._value(_parts(entry)[0])
                found |= spread if isinstance(spread, dict) else {UNKNOWN_KEYS: None}
            else:
                found[_key_of(entry)] = self._value(entry.child_by_field_name("value") or entry)
        return found

    def _value(self, node: Node) -> Any:
        self._steps += 1
        parts = _parts(node)
        if self._steps > _MAX_STEPS or node.has_error:
            return None
        if node.type in ("identifier", "member_expression", "call_expression") and _text(node) in _OWN_FOLDER:
            return "."
        match node.type:
            case "string":
                return _text(node)[1:-1]
            case "template_string":
                return _concatenated([self._value(part) for part in parts])
            case "string_fragment":
                return _text(node)
            case "binary_expression" if _text(node.child_by_field_name("operator")) == "+":
                return _concatenated([self._value(part) for part in parts])
            case "identifier" | "shorthand_property_identifier":
                return self._variable(_text(node))
            case "member_expression":
                return table(self._value(parts[0])).get(_text(parts[-1]))
            case "object":
                return self.table(node)
            case "array":
                return self._list(parts)
            case "import_statement":
                return self._manifest
            case "call_expression" | "new_expression":
                return self._result(node)
            case kind if kind in _WRAPPERS or kind == "template_substitution":
                return self._value(parts[0])
        return None

    def _variable(self, name: str) -> Any:
        if name in self._following or (value := self._variables.get(name)) is None:
            return None
        self._following.add(name)
        result = self._value(value)
        self._following.discard(name)
        return result

    def _list(self, elements: list[Node]) -> list[Any]:
        items: list[Any] = []
        for element in elements:
            if element.type == "spread_element":
                spread = self._value(_parts(element)[0])
                items += spread if isinstance(spread, list) else [None]
            else:
                items.append(self._value(element))
        return items

    def _result(self, call: Node) -> Any:
        """What a call gives, for the few functions that configurations use to spell a path."""
        if _names_the_manifest(call):
            return self._manifest
        callee = _text(_parts(call)[0]).rpartition(".")[2]
        arguments = [self._value(argument) for argument in _parts(call.child_by_field_name("arguments"))]
        if arguments and callee in (*_PASSES_ON, "URL"):
            return arguments[0]
        if arguments and callee in _PATH_JOINERS and isinstance(arguments[-1], str):
            # The first argument is the script's own folder, however it is worked out.
            pieces = [arguments[0] or ".", *arguments[1:]]
            return posixpath.join(*pieces) if all(isinstance(piece, str) for piece in pieces) else None
        return None


@cache
def _parser() -> Parser:
    return Parser(Language(tree_sitter_typescript.language_typescript()))


def _names_the_manifest(node: Node) -> bool:
    """Whether an import or a call loads the whole of the `package.json` beside the script."""
    return _LOADS_THE_MANIFEST.match(_text(node)) is not None


def _concatenated(pieces: list[Any]) -> str | None:
    return "".join(pieces) if all(isinstance(piece, str) for piece in pieces) else None


def _key_of(entry: Node) -> str:
    key = entry.child_by_field_name("key") or entry.child_by_field_name("name") or entry
    return _text(key).strip("'\"")


def _text(node: Node | None) -> str:
    return node.text.decode(errors="replace") if node and node.text else ""


def _parts(node: Node | None) -> list[Node]:
    return [child for child in node.named_children if child.type != "comment"] if node else []


def _descendants(root: Node) -> Iterator[Node]:
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending += reversed(node.named_children)
