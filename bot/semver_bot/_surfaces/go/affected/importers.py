"""Which files may declare something in terms of another package's name, found without parsing them."""

import re
from functools import cached_property

from semver_bot._surfaces.go.resolving.module import Module
from semver_bot._text import decode

_DECLARATION = re.compile(rb"^(?:func|type|const|var)\b", re.MULTILINE)
_QUOTED = re.compile(r"""["`]([\w./~+-]+)["`]""")
# Only a body that is laid out as gofmt does, after a signature that holds no other opening brace.
_FUNCTION_BODY = re.compile(r"^(func (?:[^{\n/]|\{\})*+)(?<!struct )(?<!interface )\{\n(?:\t.*\n|\n)*+\}", re.MULTILINE)
_WORD = re.compile(r"\w+")
_COMMENT_LINE = re.compile(r"^\t*//.*", re.MULTILINE)
_PLAIN_FUNCTION = re.compile(r"^func (?:\([^()\n]*\) )?\w+\((?!.*(?:struct|interface) ?\{[^}]).*", re.MULTILINE)
_STRUCT = re.compile(r"^type \w+ struct \{\n(?:\t.*\n|\n)*+\}", re.MULTILINE)
_NAMED_FIELD = re.compile(r"^\t+\w+(?:, \w+)* +[\w.*\[\]]+ *(?:`.*|//.*)?$", re.MULTILINE)


class Importers:
    def __init__(self, module: Module) -> None:
        self._module = module
        self._words: dict[str, tuple[set[str], set[str]]] = {}

    def that_may_use(self, import_path: str, name: str, *, only_lent: bool) -> list[str]:
        """With `only_lent`, signatures and named fields do not count, since they take no members from a type."""
        paths = self._by_package.get(import_path, [])
        for path, data in self._module.tree.read_many([path for path in paths if path not in self._words]):
            declarations = _COMMENT_LINE.sub("", _FUNCTION_BODY.sub(r"\1", decode(data)))
            lenders = _STRUCT.sub(lambda struct: _NAMED_FIELD.sub("", struct[0]), _PLAIN_FUNCTION.sub("", declarations))
            self._words[path] = set(_WORD.findall(declarations)), set(_WORD.findall(lenders))
        return [path for path in paths if name in self._words[path][only_lent]]

    @cached_property
    def _by_package(self) -> dict[str, list[str]]:
        module = self._module
        by_spelling: dict[str, list[str]] = {}
        for path, data in module.tree.read_many([path for paths in module.paths.values() for path in paths]):
            end = _DECLARATION.search(data, max(data.rfind(b"\nimport"), 0))
            for spelling in set(_QUOTED.findall(decode(data[: end.start()] if end else data))):
                by_spelling.setdefault(spelling, []).append(path)
        importers: dict[str, list[str]] = {}
        for spelling, paths in by_spelling.items():
            importers.setdefault(module.canonical(spelling), []).extend(paths)
        return importers
