"""The hits on a caller's imports, and the imports that its rewrites leave with nothing to do."""

from contextlib import suppress
from functools import partial

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._surfaces.migrating.interface import (
    GUARDED,
    Hit,
    NeedsAPerson,
)
from semver_bot._surfaces.python.migrating.items import Item
from semver_bot._surfaces.python.migrating.meanings import Meaning
from semver_bot._surfaces.python.migrating.placeholders import Place
from semver_bot._surfaces.python.migrating.proofs import Alias
from semver_bot._surfaces.python.migrating.scopes import (
    ImportBinding,
    Site,
    bindings_at,
    start_of,
)
from semver_bot._surfaces.python.migrating.verdicts import Verdicts
from semver_bot._surfaces.python.reading.expressions import dotted_name
from semver_bot._surfaces.python.resolving.deprecations import deprecation_of
from semver_bot._surfaces.python.resolving.targets import Definition


def import_hits(verdicts: Verdicts, binding: ImportBinding) -> list[Hit]:
    library, module = verdicts.meanings.library, verdicts.meanings.module_named_by(binding)
    if not isinstance(module, Item):
        return []
    item = library.member(module, binding.alias.name) if binding.is_from and binding.name != "*" else module
    if (found := library.fate_around(item)) is None:
        return []
    subject, finding = found
    is_of_the_name = binding.is_from and subject is item and subject is not module
    doubt = verdicts.doubt(
        binding.block, None, "ImportError" if is_of_the_name else "ModuleNotFoundError", subject.name
    )
    line = binding.alias.lineno if subject is item else binding.statement.lineno
    uses = [] if item.is_module else _uses_of(binding)

    hit = verdicts.hit(line, finding, doubt, partial(_retarget, verdicts, binding, item, uses))
    if hit.is_rewritten or hit.doubt == GUARDED:
        use_hits = [
            replace(hit, line=site.node.lineno, doubt=doubt or _doubt_at(verdicts, site, item)) for site in uses
        ]
    else:
        use_hits = [_use_hit(verdicts, site, item, finding) for site in uses]
        hit = verdicts.hit(line, finding, doubt, partial(_require_spent, verdicts, binding, use_hits))
    # A deprecated function warns where it is called. Anything else fails, or warns, as it is imported.
    warns_in_use = finding.impact == "deprecation" and isinstance(item.new, Definition) and deprecation_of(item.new)
    return use_hits if warns_in_use and use_hits else [hit]


def drop_spent_imports(verdicts: Verdicts) -> None:
    editor, imports = verdicts.editor, verdicts.file.imports
    for binding in imports if editor.replaced else ():
        with suppress(NeedsAPerson):
            _require_spent(verdicts, binding, [])
            edits = editor.imports[binding.statement]
            edits.dropped.add(binding.alias)
            # `import lib.old` also brought `lib`.
            is_still_used = not editor.replaced.issuperset(site.node for site in _uses_of(binding))
            if is_still_used and not any(each.path == binding.name and each.block is binding.block for each in imports):
                edits.added[binding.name] = Place("", binding.name)


def _retarget(verdicts: Verdicts, binding: ImportBinding, item: Item, uses: list[Site]) -> None:
    """Has the import bring the same thing from its new place, where the file has to keep its name for it."""
    meanings, proof = verdicts.meanings, verdicts.prover.proof_for(item)
    if not isinstance(proof, Alias) or binding.name == "*" or not (binding.is_from or binding.alias.asname):
        raise NeedsAPerson("")
    place = Place.at(proof.path)
    is_sole_meaning = all(meanings.of(site.node, site.block) == meanings.of_binding(binding) for site in uses)
    is_free_to_follow = uses and is_sole_meaning and not binding.alias.asname and not _is_shared(verdicts, binding)
    if is_free_to_follow and place.name != binding.name:
        raise NeedsAPerson("")
    verdicts.editor.span(binding.statement)
    edits = verdicts.editor.imports[binding.statement]
    edits.dropped.add(binding.alias)
    edits.added[binding.name] = place


def _use_hit(verdicts: Verdicts, site: Site, item: Item, finding: Finding) -> Hit:
    meaning = verdicts.meanings.of(site.node, site.block) or Meaning(item, is_sure=False)
    rewrite = partial(verdicts.rewrite, site, meaning, item)
    return verdicts.hit(site.node.lineno, finding, _doubt_at(verdicts, site, item), rewrite)


def _doubt_at(verdicts: Verdicts, site: Site, item: Item) -> str:
    return verdicts.doubt(site.block, verdicts.meanings.of(site.node, site.block), "AttributeError", item.name)


def _require_spent(verdicts: Verdicts, binding: ImportBinding, use_hits: list[Hit]) -> None:
    """Raises unless the edits leave the import with nothing to do."""
    nodes = [site.node for site in _uses_of(binding)]
    if not binding.is_from and "." in binding.path and not binding.alias.asname:
        nodes = [site.node for site in verdicts.file.attributes if dotted_name(site.node) == binding.path]
    if not nodes or not verdicts.editor.replaced.issuperset(nodes):
        raise NeedsAPerson(next((hit.obstacle for hit in use_hits if not hit.is_rewritten), ""))
    if _is_shared(verdicts, binding):
        raise NeedsAPerson("Other code may take the name from this file.")
    verdicts.editor.span(binding.statement)


def _uses_of(binding: ImportBinding) -> list[Site]:
    sites = binding.block.scope.file.names.get(binding.name, ())
    return [site for site in sites if binding in bindings_at(binding.name, site.block, start_of(site.node))]


def _is_shared(verdicts: Verdicts, binding: ImportBinding) -> bool:
    """Whether the name may be used where no edit reaches: in a string, or from another file."""
    file, scope = verdicts.file, binding.block.scope
    if binding.name in file.quoted_names or scope.is_class or file.has_unread_strings:
        return True
    if scope is not file.top.scope or not binding.is_from:
        return False
    return file.path.endswith("__init__.py") or verdicts.meanings.project.is_taken_from(file.path, binding.name)
