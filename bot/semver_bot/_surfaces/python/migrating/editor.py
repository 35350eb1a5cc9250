"""Collects the edits to one caller's file, and spells what they need so that no name of the caller's is captured."""

import ast
import io
import re
import tokenize
from collections import defaultdict
from functools import cached_property, partial

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.migrating.editing import Edit, Source
from semver_bot._surfaces.migrating.interface import NeedsAPerson
from semver_bot._surfaces.python.migrating.imports import ImportEdits
from semver_bot._surfaces.python.migrating.items import Item
from semver_bot._surfaces.python.migrating.meanings import Foreign, Meanings
from semver_bot._surfaces.python.migrating.placeholders import (
    CALLEE,
    RECEIVER,
    Imported,
    Place,
    in_order,
    substituted,
)
from semver_bot._surfaces.python.migrating.places import is_usable
from semver_bot._surfaces.python.migrating.scopes import (
    CallerFile,
    ImportBinding,
    Site,
    bindings_at,
    end_of,
    start_of,
)
from semver_bot._surfaces.python.reading.expressions import dotted_name, parse_expression, string_of
from semver_bot._surfaces.python.resolving.exports import offers

_NOT_FOUND = "Its place in the file could not be told."
_STRING = lazy_pattern(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\"""")


class Editor:
    def __init__(self, meanings: Meanings, file: CallerFile) -> None:
        self._meanings = meanings
        self._library = meanings.library
        self._file = file
        self._edits: list[Edit] = []
        self.imports: dict[ast.stmt, ImportEdits] = defaultdict(ImportEdits)
        self.replaced: set[ast.AST] = set()
        """The names and attributes that the edits take out."""
        self._new_names: dict[str, Place] = {}

    @cached_property
    def _source(self) -> Source:
        data = self._meanings.project.tree.read(self._file.path)
        try:
            start = data[:4096].replace(b"\r", b"\n") if b"\n" not in data else data
            declared = tokenize.detect_encoding(io.BytesIO(start).readline)[0]
        except SyntaxError:
            declared = "utf-8"
        return Source(data, None if declared.startswith("utf-8") else declared)

    def result(self) -> bytes | None:
        if not (self._edits or self.imports):
            return None
        edits = list(self._edits)
        for statement, changes in self.imports.items():
            edits += changes.edits(self._source, statement, self._file.module)
        return self._source.edited(edits)

    def span(self, node: ast.expr | ast.stmt) -> tuple[int, int]:
        """Where syntax newer than the host's was lowered, the tree's columns may be off. So each is checked."""
        start, end = self._source.offset(*start_of(node)), self._source.offset(*end_of(node))
        text = self._source.text[start:end]
        try:
            found = parse_expression(text) if isinstance(node, ast.expr) else ast.parse(text)
            is_there = ast.unparse(found) == ast.unparse(node)
        except (SyntaxError, ValueError, RecursionError):
            is_there = False
        if not is_there:
            raise NeedsAPerson(_NOT_FOUND)
        return start, end

    def rename_member(self, site: Site, name: str) -> None:
        assert isinstance(site.node, ast.Attribute)
        self._quotes_for(site)
        _, end = self.span(site.node)
        self._edits.append(Edit(end - len(site.node.attr), end, name))

    def redirect(self, site: Site, path: str) -> None:
        """Has a name, or a dotted one, lead to another place."""
        self.rebuild(site, site.node, Imported(path))

    def rebuild(self, site: Site, node: ast.expr, template: ast.expr) -> None:
        """Puts a template in the place of the site's node, or of the call of it."""
        start, end = self.span(node)
        quote, needed = self._quotes_for(site), dict[str, Place]()
        spelled = substituted(
            template,
            lambda name: ast.Name(self._spell(name.place, site, needed)) if isinstance(name, Imported) else name,
        )
        text = _STRING.sub(partial(_requoted, quote), ast.unparse(spelled))
        if "f-string" in (block.role for block in site.block.chain()) and set(text) & set("\\'\"#{}") - {quote}:
            raise NeedsAPerson("It stands in an f-string, which cannot hold the rewrite.")
        anchor = self._anchor_for(site) if needed else None
        original = self._source.text[start:end]
        if isinstance(template, Imported):
            if "#" in original or dotted_name(node) is None:
                raise NeedsAPerson("The rewrite would lose a comment, or a part of the expression.")
            self._edits.append(Edit(start, end, text))
        else:
            from semver_bot._surfaces.python.migrating.templates import rebuilt  # Loads LibCST.

            if rebuilt(text, original) == original:
                raise NeedsAPerson("The rewrite would lose a comment.")
            self._edits.append(Edit(start, end, partial(rebuilt, text)))
        if anchor:
            self._new_names |= needed
            self.imports[anchor].added |= needed
        self._note_replaced(site.node, {name.id for name in in_order(spelled)}, text)

    def _note_replaced(self, node: ast.expr, kept: set[str], text: str) -> None:
        if CALLEE in kept or RECEIVER in kept:
            return
        while isinstance(node, ast.Name | ast.Attribute) and not re.search(rf"(?<![\w.]){dotted_name(node)}\b", text):
            self.replaced.add(node)
            node = node.value if isinstance(node, ast.Attribute) else ast.Constant(None)

    def _spell(self, place: Place, site: Site, needed: dict[str, Place]) -> str:
        """By way of what the line already has, or else by an import, which is added to `needed`."""
        if place.module == "builtins" and self._is_unbound(place.name, site):
            return place.name
        wanted = self._library.at(place.path) if self._library.old.is_own(place.path) else Foreign(place.path)
        owner = site.node
        while isinstance(owner, ast.Attribute) and dotted_name(owner := owner.value):
            module = self._meanings.item(owner, site.block)
            is_offered = module and module.is_module and offers(self._library.new, module.path, place.name)
            if module and is_offered and self._is_the_same(self._library.member(module, place.name), wanted):
                return f"{dotted_name(owner)}.{place.name}"
        visible = (each for each in self._file.imports if self._is_all_there_is(each, site))
        things = {each.name: meaning.thing for each in visible if (meaning := self._meanings.of_binding(each))}
        if name := next((name for name, thing in things.items() if self._is_the_same(thing, wanted)), None):
            return name
        homes = (name for name, thing in things.items() if isinstance(thing, Item) and thing.path == place.module)
        if not isinstance(site.node, ast.Name) and (home := next(homes, None)):
            return f"{home}.{place.name}"
        name = self._free_name(place, needed)
        needed[name] = place
        return name

    def _is_the_same(self, thing: object, wanted: Item | Foreign) -> bool:
        if isinstance(thing, Item) and isinstance(wanted, Item):
            return thing.new == wanted.new and not thing.is_instance and is_usable(self._library, thing)
        return thing == wanted

    def _is_all_there_is(self, binding: ImportBinding, site: Site) -> bool:
        """Whether its name surely has this binding at the site."""
        around = binding.block in site.block.chain() and binding.position <= start_of(site.node)
        return around and list(bindings_at(binding.name, site.block, start_of(site.node))) == [binding]

    def _is_unbound(self, name: str, site: Site) -> bool:
        return not bindings_at(name, site.block, start_of(site.node)) and "*" not in self._file.bound_names

    def _free_name(self, place: Place, needed: dict[str, Place]) -> str:
        """One that the file neither binds nor uses. The place's own, if that is free."""
        file, chosen = self._file, self._new_names | needed

        def is_free(name: str) -> bool:
            if name in chosen:
                return chosen[name] == place
            return not (name in file.bound_names or file.names.get(name) or name in file.quoted_names)

        name = place.name if is_free(place.name) else f"{place.path.partition('.')[0]}_{place.name}"
        while not is_free(name):
            name += "_"
        return name

    def _anchor_for(self, site: Site) -> ast.stmt:
        """The import beside which a new one is seen from the site: that of the site's own name, or the first."""
        root = (dotted_name(site.node) or "").partition(".")[0]
        bindings = bindings_at(root, site.block, start_of(site.node))
        own = [each for each in bindings if isinstance(each, ImportBinding) and len(bindings) == 1]
        around = [block for block in site.block.chain() if block.scope is self._file.top.scope]
        above = [each for each in self._file.imports if each.block in around and each.position <= start_of(site.node)]
        for binding in (*own, *above):
            if not binding.path.startswith("__future__.") and not binding.block.scope.is_class:
                self.span(binding.statement)
                return binding.statement
        raise NeedsAPerson("There is no import here to put the new one beside.")

    def _quotes_for(self, site: Site) -> str:
        """Those that the file prefers. In an f-string, those that it does not use itself."""
        for block in site.block.chain():
            if block.role == "f-string" and isinstance(block.cause, ast.JoinedStr):
                name = getattr(site.node, "attr", None) or getattr(site.node, "id", "")
                if any(re.search(rf"\b{name}\b.*=\s*$", string_of(part) or "") for part in block.cause.values):
                    raise NeedsAPerson("The f-string prints this expression's own text.")
                start = self._source.offset(*start_of(block.cause))
                return '"' if self._source.text[start : start + 3].lstrip("fFrR").startswith("'") else "'"
        return "'" if self._source.text.count("'") > self._source.text.count('"') else '"'


def _requoted(quote: str, string: re.Match[str]) -> str:
    content = string[0][1:-1]
    return string[0] if "'" in content or '"' in content else f"{quote}{content}{quote}"
