"""Collects the edits to one Go file, and mends its imports."""

from collections import Counter
from functools import partial

from tree_sitter import Node

from semver_bot._surfaces.go.migrating.callers import ModuleWithCallers
from semver_bot._surfaces.go.migrating.proofs import Successor
from semver_bot._surfaces.go.resolving.module import Module, last_word
from semver_bot._surfaces.go.resolving.package import Package
from semver_bot._surfaces.migrating.editing import Edit, Source
from semver_bot._surfaces.migrating.interface import NeedsAPerson
from semver_bot._surfaces.migrating.nodes import edit_of, removal_of
from semver_bot._surfaces.syntax_tree import children_of, descendants, text_of

_QUALIFIED = ("selector_expression", "qualified_type")
_NAMES = ("identifier", "type_identifier", "package_identifier")


def import_path_of(spec: Node) -> str:
    return text_of(spec.child_by_field_name("path"))[1:-1]


class Editor:
    def __init__(
        self, source: Source, root: Node, old: ModuleWithCallers, new: Module, new_path: str, package: Package
    ) -> None:
        """`new_path` is the new module's, as imports spell it. `package` is the file's own."""
        self._source = source
        self._root = root
        self._old = old
        self._new = new
        self._new_path = new_path
        self._package = package
        declarations = (node for node in root.named_children if node.type == "import_declaration")
        self.specs = [node for each in declarations for node in descendants(each) if node.type == "import_spec"]
        self._edits: list[Edit] = []
        self._added: dict[str, tuple[str, Node]] = {}
        self._released: set[Node] = set()

    def move_import(self, spec: Node) -> None:
        path = spec.child_by_field_name("path")
        assert path
        spelled = self._spelled(self._old.canonical(import_path_of(spec)))
        self._edits.append(edit_of(self._source, path, text_of(path).replace(import_path_of(spec), spelled)))

    def rename(self, node: Node, symbol: str, successor: Successor) -> None:
        home, _, name = successor.symbol.rpartition(".")
        if node.type not in _QUALIFIED:
            raise NeedsAPerson("It comes from a dot import.")
        qualifier, last = children_of(node)[0], children_of(node)[-1]
        edits = [edit_of(self._source, last, name)]
        if not successor.is_method and home != symbol.rpartition(".")[0]:
            spec = next((each for each in self.specs if self._name_of(each) == text_of(qualifier)), self.specs[0])
            edit_of(self._source, spec, "")
            edits.append(edit_of(self._source, qualifier, self._qualifier_for(home, spec)))
            self._released.add(qualifier)
        self._edits += edits

    def result(self) -> bytes | None:
        released = Counter(map(text_of, self._released))
        uses = Counter(text_of(node) for node in self._qualifiers()) if released else released
        edits = list(self._edits)
        for spec in self.specs:
            name = self._name_of(spec)
            is_spent = 0 < released[name] == uses[name]
            newcomers = [self._spec_for(home, alias) for home, (alias, beside) in self._added.items() if beside == spec]
            is_grouped = spec.parent is not None and spec.parent.type == "import_spec_list"
            separator = "\n\t" if is_grouped else "\nimport "
            place = edit_of(self._source, spec, "") if newcomers else None
            if place and is_spent:
                edits.append(Edit(place.start, place.end, separator.join(newcomers)))
            elif place:
                edits.append(Edit(place.start, place.end, partial(_after, separator.join([*newcomers, ""]))))
            elif is_spent and spec.parent:
                edits.append(removal_of(self._source, spec if is_grouped else spec.parent))
        return self._source.edited(edits) if edits else None

    def _qualifiers(self) -> list[Node]:
        return [children_of(node)[0] for node in descendants(self._root) if node.type in _QUALIFIED]

    def _qualifier_for(self, home: str, beside: Node) -> str:
        """The name of an import that the file has, if nothing can hide it, or else of a new one."""
        if home in self._added:
            return self._added[home][0]
        qualifiers = set(self._qualifiers())
        names = (node for node in descendants(self._root) if node.type in _NAMES and node.parent not in self.specs)
        declared = {text_of(node) for node in names if node not in qualifiers} | self._package.names
        for spec in self.specs:
            if self._old.canonical(import_path_of(spec)) in (home, self._spelled(home)) and self._name_of(spec) not in {
                *declared,
                "_",
                ".",
            }:
                return self._name_of(spec)
        in_use = declared | set(map(self._name_of, self.specs)) | {alias for alias, _ in self._added.values()}
        name = self._package_name(home)
        while name in in_use:
            name += "pkg"
        self._added[home] = (name, beside)
        return name

    def _spec_for(self, home: str, name: str) -> str:
        spelled = self._spelled(home)
        return f'"{spelled}"' if name == spelled.rpartition("/")[2] else f'{name} "{spelled}"'

    def _spelled(self, home: str) -> str:
        return self._new_path + home.removeprefix(self._new.name) if home in self._new.paths else home

    def _name_of(self, spec: Node) -> str:
        return text_of(spec.child_by_field_name("name")) or self._package_name(
            self._old.canonical(import_path_of(spec))
        )

    def _package_name(self, home: str) -> str:
        packages = (module.package(home) for module in (self._old, self._new) if home in module.paths)
        return next((package.name for package in packages if package.files), last_word(home))


def _after(start: str, text: str) -> str:
    return start + text
