"""Where a JSON Schema's `$ref`s lead. Only files of the same tree are opened."""

import posixpath
import re
from typing import Any
from urllib.parse import unquote

from semver_bot._git.tree import Tree
from semver_bot._surfaces.contract.files import documents


def refers_to_other_files(text: str) -> bool:
    return re.search(r"""\$ref["']?\s*+[:=][\s"']*+(?!#)""", text) is not None


class References:
    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._documents: dict[str, Any] = {}
        self._homes: dict[int, str] = {}  # The file of each mapping, by identity.
        self._named: dict[tuple[str, str], Any] = {}  # By file, and `$id` or `#anchor`.

    def document(self, path: str) -> Any:
        if path not in self._documents:
            self._documents[path] = next(iter(documents(self._tree, path)), {})
            self._index(path)
        return self._documents[path]

    def _index(self, path: str) -> None:
        pending = [self._documents[path]]
        while pending:
            value = pending.pop()
            if isinstance(value, list):
                pending += value
            elif isinstance(value, dict):
                pending += value.values()
                self._homes[id(value)] = path
                for keyword, prefix in (("$id", ""), ("id", ""), ("$anchor", "#")):
                    if isinstance(name := value.get(keyword), str):
                        self._named[path, prefix + name.rstrip("#")] = value

    def target(self, schema: dict[str, Any]) -> Any:
        """What the schema's `$ref` stands for; None if that is remote or missing."""
        path = self._homes[id(schema)]
        address, _, fragment = unquote(schema["$ref"]).partition("#")
        sibling = posixpath.normpath(posixpath.join(posixpath.dirname(path), address))
        if not address:
            target = self.document(path)
        elif (path, address) in self._named:
            target = self._named[path, address]
        elif sibling in self._tree.files:
            path, target = sibling, self.document(sibling)
        else:
            return None
        if fragment and not fragment.startswith("/"):
            return self._named.get((path, f"#{fragment}"))
        for step in fragment.split("/")[1:]:
            if isinstance(target, list):
                target = {str(index): item for index, item in enumerate(target)}
            target = target.get(step.replace("~1", "/").replace("~0", "~")) if isinstance(target, dict) else None
        return target
