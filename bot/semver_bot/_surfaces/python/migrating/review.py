"""Goes through one caller's file: the names that it takes from the library, and how it uses them."""

import ast
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._model import lineage
from semver_bot._surfaces.migrating.interface import (
    GUARDED,
    UNKNOWN_RECEIVER,
    Hit,
    NeedsAPerson,
    Review,
    attempted,
    without_repeats,
)
from semver_bot._surfaces.python.migrating.calls import Arguments, arguments_of
from semver_bot._surfaces.python.migrating.editor import Editor
from semver_bot._surfaces.python.migrating.guards import Error, Guards
from semver_bot._surfaces.python.migrating.library import Item
from semver_bot._surfaces.python.migrating.meanings import Meaning, Meanings, OwnClass
from semver_bot._surfaces.python.migrating.placeholders import Place
from semver_bot._surfaces.python.migrating.proofs import Alias, Prover
from semver_bot._surfaces.python.migrating.rewrites import forwarded
from semver_bot._surfaces.python.migrating.scopes import (
    Binding,
    Block,
    CallerFile,
    Site,
    bindings_at,
    call_of,
    local_name,
    start_of,
)
from semver_bot._surfaces.python.migrating.subclasses import subclass_hits
from semver_bot._surfaces.python.migrating.usage import Usage
from semver_bot._surfaces.python.reading.expressions import dotted_name
from semver_bot._surfaces.python.resolving.decorators import has_decorator, is_property, needs_instance
from semver_bot._surfaces.python.resolving.deprecations import deprecation_of
from semver_bot._surfaces.python.resolving.targets import Definition

_ONLY_FOR_TYPES = "Only a type checker reads this line."
_STILL_WORKS = "It still works, but is no longer promised."


class Reviewer:
    def __init__(self, meanings: Meanings, guards: Guards, prover: Prover, file: CallerFile) -> None:
        self._meanings = meanings
        self._library = meanings.library
        self._guards = guards
        self._prover = prover
        self._file = file
        self._editor = Editor(meanings, file)
        self._imported_names = {local_name(each.node) for each in file.imports if isinstance(each.node, ast.alias)}

    def review(self) -> Review:
        words = self._library.words  # To work out any other attribute would only read more of the caller.
        attributes = (site for site in self._file.attributes if getattr(site.node, "attr", "") in words)
        hits = [hit for site in attributes for hit in self._at_attribute(site)]
        for sites in list(self._file.names.values()):
            hits += (hit for site in sites for hit in self._at_name(site))
        hits += (hit for binding in self._file.imports for hit in self._at_import(binding))
        hits += (hit for cls in self._file.classes.values() for hit in subclass_hits(self._meanings, self._guards, cls))
        for binding in self._file.imports if self._editor.replaced else ():
            if self._is_spent(binding):
                self._drop(binding)
        return Review(self._file.path, without_repeats(hits), self._editor.result())

    def _at_attribute(self, site: Site) -> Iterator[Hit]:
        node = site.node
        assert isinstance(node, ast.Attribute)
        owner = self._meanings.of(node.value, site.block)
        if owner is None:
            finding = self._library.telling_members.get(node.attr)
            if finding and isinstance(node.ctx, ast.Load) and node.attr not in self._file.bound_names:
                yield Hit(line=node.end_lineno or 1, finding=finding, doubt=UNKNOWN_RECEIVER)
            return
        meaning = self._meanings.of(node, site.block)
        if meaning is None or not isinstance(item := meaning.thing, Item):
            return
        is_named_here = item.name == node.attr and not self._meanings.bindings_in(owner.thing, node.attr)
        if is_named_here and not self._is_in_a_module_import(item, site):
            yield from self._at_naming(site, meaning, item)
        yield from self._at_use(site, meaning)

    def _is_in_a_module_import(self, item: Item, site: Site) -> bool:
        """Whether it is the `lib.old` of a file that has `import lib.old`, which is the line that is hit."""
        imports = (
            each.node.name
            for each in self._file.imports
            if isinstance(each.node, ast.alias) and isinstance(each.statement, ast.Import)
        )
        return item.is_module and any(item.path in lineage(name) for name in imports)

    def _at_name(self, site: Site) -> Iterator[Hit]:
        assert isinstance(site.node, ast.Name)
        if not (call_of(site) or site.node.id in self._imported_names or "*" in self._file.bound_names):
            return
        meaning = self._meanings.of(site.node, site.block)
        if meaning is None:
            return
        is_from_a_star = not bindings_at(site.node.id, site.block, start_of(site.node))
        if is_from_a_star and isinstance(meaning.thing, Item) and meaning.thing.name == site.node.id:
            yield from self._at_naming(site, meaning, meaning.thing, self._library.left_all(meaning.thing))
        yield from self._at_use(site, meaning)

    def _at_naming(self, site: Site, meaning: Meaning, item: Item, finding: Finding | None = None) -> Iterator[Hit]:
        """Where the caller spells one of the library's names, other than in an import."""
        finding = finding or self._library.fate(item)
        if not isinstance(getattr(site.node, "ctx", None), ast.Load):
            if finding and item.is_gone:
                yield Hit(line=site.node.end_lineno or 1, finding=finding, doubt="Setting it no longer has an effect.")
            return
        if finding is None:
            # The module is reported where it is imported. What it held may have gone to different places.
            has_lost_its_module = not item.is_member and not item.is_module and self._library.fate_around(item)
            if has_lost_its_module and not self._doubt(site.block, meaning, "AttributeError", item.name):
                with suppress(NeedsAPerson):
                    self._rewrite(site, meaning, item)
            return
        doubt = self._doubt(site.block, meaning, "AttributeError", item.name)
        yield self._hit(site.node.end_lineno or 1, finding, doubt, partial(self._rewrite, site, meaning, item))

    def _at_use(self, site: Site, meaning: Meaning) -> Iterator[Hit]:
        usage = Usage.at(self._meanings, site, meaning)
        for hit in usage.hits() if usage else ():
            assert usage
            doubt = hit.doubt or self._doubt(site.block, usage.meaning, "TypeError", usage.item.name)
            yield self._hit(hit.line, hit.finding, doubt, partial(usage.rewrite, self._editor))

    def _hit(self, line: int, finding: Finding, doubt: str, rewrite: Callable[[], None]) -> Hit:
        if finding.kind == "made-internal":
            doubt = doubt or _STILL_WORKS
        hit = Hit(line=line, finding=finding, doubt=doubt)
        if doubt not in ("", _ONLY_FOR_TYPES) or finding.impact == "notice":
            return hit
        return attempted(hit, rewrite)

    def _doubt(self, block: Block, meaning: Meaning | None, error: Error, name: str) -> str:
        origins = (each for origin in (meaning.origins if meaning else ()) for each in origin.chain())
        if self._guards.cover(block, error, name) or any(map(self._guards.is_alternative, origins)):
            return GUARDED
        if meaning and meaning.is_contested:
            return "This may be something else than the library's."
        return _ONLY_FOR_TYPES if any(each.role == "typing" for each in block.chain()) else ""

    def _rewrite(self, site: Site, meaning: Meaning, item: Item) -> None:
        proof = self._prover.proof_for(item)
        if proof is None:
            raise NeedsAPerson("")
        if not meaning.is_sure:
            raise NeedsAPerson("This may also be something that is not the library's.")
        if item.is_member:
            self._refuse_other_dispatch(site, item)
        if isinstance(proof, Alias):
            if item.is_member:
                self._editor.rename_member(site, Place.at(proof.path).name)
            else:
                self._editor.redirect(site, proof.path)
            return
        wrapper, call = proof.form.home, call_of(site)
        receiver = site.node.value if isinstance(site.node, ast.Attribute) and item.is_member else None
        is_on_an_instance = bool(item.owner and item.owner.is_instance)
        if receiver and is_on_an_instance != needs_instance(wrapper) and not has_decorator(wrapper, "staticmethod"):
            raise NeedsAPerson("The rewrite holds only for another kind of receiver.")
        if is_property(wrapper):
            self._editor.rebuild(site, site.node, forwarded(proof, Arguments(()), receiver))
        elif call is None:
            raise NeedsAPerson("Only a call of it can be rewritten.")
        elif not proof.gives_result and call not in self._file.discarded:
            raise NeedsAPerson("Its replacement may give another result, which this line uses.")
        else:
            self._editor.rebuild(site, call, forwarded(proof, arguments_of(call), receiver))

    def _refuse_other_dispatch(self, site: Site, item: Item) -> None:
        """The library's body is no proof for a receiver that may have another."""
        owner = self._meanings.of(getattr(site.node, "value", None), site.block)
        if owner and isinstance(owner.thing, OwnClass) and owner.thing.is_super:
            raise NeedsAPerson("Through `super()`, the replacement may be another method.")
        for cls in self._meanings.project.classes_defining(item.name):
            if any(isinstance(base, Item) for base in self._meanings.ancestry(cls)):
                raise NeedsAPerson(f"A subclass of yours has its own `{item.name}`.")

    def _at_import(self, binding: Binding) -> Iterator[Hit]:
        item = imported_item(self._meanings, binding)
        if item is None or not isinstance(alias := binding.node, ast.alias):
            return
        found = self._library.fate_around(item)
        if found is None:
            return
        subject, finding = found
        is_of_the_module = subject is not item or isinstance(binding.statement, ast.Import)
        error: Error = "ModuleNotFoundError" if is_of_the_module else "ImportError"
        line = binding.statement.lineno if subject is not item and binding.statement else alias.lineno
        doubt = self._doubt(binding.block, None, error, subject.name)
        uses = [] if item.is_module else self._uses_of(binding)
        use_hits: list[Hit] = []
        hit = self._hit(line, finding, doubt, partial(self._rewrite_import, binding, item, uses, use_hits, finding))
        # A deprecated function warns where it is called. Anything else fails, or warns, as it is imported.
        if finding.impact == "deprecation" and isinstance(item.new, Definition) and deprecation_of(item.new) and uses:
            yield from use_hits or (
                replace(hit, line=site.node.lineno, doubt=hit.doubt or self._doubt_of_use(site, item)) for site in uses
            )
        else:
            yield hit

    def _doubt_of_use(self, site: Site, item: Item) -> str:
        return self._doubt(site.block, self._meanings.of(site.node, site.block), "AttributeError", item.name)

    def _uses_of(self, binding: Binding) -> list[Site]:
        assert isinstance(binding.node, ast.alias)
        name = local_name(binding.node)
        sites = self._file.names.get(name, ())
        return [site for site in sites if binding in bindings_at(name, site.block, start_of(site.node))]

    def _rewrite_import(
        self, binding: Binding, item: Item, uses: list[Site], hits: list[Hit], finding: Finding
    ) -> None:
        """Adds to `hits` those of the uses, where each is rewritten on its own."""
        alias, statement = binding.node, binding.statement
        assert isinstance(alias, ast.alias)
        assert statement
        self._editor.span(statement)
        proof = self._prover.proof_for(item) if alias.name != "*" else None
        is_dotted = isinstance(statement, ast.Import) and not alias.asname
        if isinstance(proof, Alias) and not is_dotted:
            place, name = Place.at(proof.path), local_name(alias)
            is_plain = all(
                self._meanings.of(site.node, site.block) == self._meanings.of_binding(binding) for site in uses
            )
            if alias.asname or place.name == name or self._is_shared(binding) or not is_plain or not uses:
                self._editor.imports[statement].dropped.add(alias)
                self._editor.imports[statement].added[name] = place
                return
        for site in uses:
            meaning = self._meanings.of(site.node, site.block)
            doubt = self._doubt_of_use(site, item)
            hits.append(
                self._hit(
                    site.node.lineno,
                    finding,
                    doubt,
                    partial(self._rewrite, site, meaning or Meaning(item, False), item),
                )
            )
        if not self._is_spent(binding):
            obstacles = (hit.obstacle for hit in hits if not hit.is_rewritten)
            raise NeedsAPerson(next(obstacles, "Other code may take the name from this file." if proof else ""))

    def _is_spent(self, binding: Binding) -> bool:
        """Whether the edits leave an import with nothing to do."""
        assert isinstance(binding.node, ast.alias)
        nodes: list[ast.AST] = [site.node for site in self._uses_of(binding)]
        if isinstance(binding.statement, ast.Import) and "." in binding.node.name and not binding.node.asname:
            nodes = [site.node for site in self._file.attributes if dotted_name(site.node) == binding.node.name]
        return bool(nodes) and self._editor.replaced.issuperset(nodes) and not self._is_shared(binding)

    def _drop(self, binding: Binding) -> None:
        assert isinstance(binding.node, ast.alias)
        assert binding.statement
        with suppress(NeedsAPerson):
            self._editor.span(binding.statement)
            edits, name = self._editor.imports[binding.statement], local_name(binding.node)
            edits.dropped.add(binding.node)
            is_still_used = not self._editor.replaced.issuperset(site.node for site in self._uses_of(binding))
            others = (
                each.node
                for each in self._file.imports
                if each.block is binding.block and isinstance(each.statement, ast.Import)
            )
            if is_still_used and not any(isinstance(each, ast.alias) and each.name == name for each in others):
                edits.added[name] = Place("", name)

    def _is_shared(self, binding: Binding) -> bool:
        """Whether the name may be used where no edit reaches: in a string, or from another file."""
        assert isinstance(binding.node, ast.alias)
        name, path = local_name(binding.node), self._file.path
        if name in self._file.quoted_names or binding.block.scope.is_class or self._file.has_unread_strings:
            return True
        if binding.block.scope is not self._file.top.scope or isinstance(binding.statement, ast.Import):
            return False
        return path.endswith("__init__.py") or self._meanings.project.is_taken_from(path, name)


def imported_item(meanings: Meanings, binding: Binding) -> Item | None:
    """What an import takes straight from the library."""
    statement, alias = binding.statement, binding.node
    assert isinstance(alias, ast.alias)
    if isinstance(statement, ast.ImportFrom) and statement.level:
        return None
    name = statement.module or "" if isinstance(statement, ast.ImportFrom) else alias.name
    module = meanings.module(binding.block.scope.file.path, name)
    if not isinstance(module, Item):
        return None
    is_whole = isinstance(statement, ast.Import) or alias.name == "*"
    return module if is_whole else meanings.library.member(module, alias.name)
