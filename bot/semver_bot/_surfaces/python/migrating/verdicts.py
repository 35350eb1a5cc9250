"""For one place in a caller's file: whether the hit is sure, and its rewrite if there is a proof."""

import ast
from collections.abc import Callable
from dataclasses import dataclass

from semver_bot._findings import Finding
from semver_bot._surfaces.kinds import MADE_INTERNAL
from semver_bot._surfaces.migrating.interface import (
    GUARDED,
    Hit,
    NeedsAPerson,
    attempted,
)
from semver_bot._surfaces.python.migrating.calls import Arguments, arguments_of
from semver_bot._surfaces.python.migrating.editor import Editor
from semver_bot._surfaces.python.migrating.guards import Error, Guards
from semver_bot._surfaces.python.migrating.items import Item
from semver_bot._surfaces.python.migrating.meanings import Meaning, Meanings, OwnClass
from semver_bot._surfaces.python.migrating.placeholders import Place
from semver_bot._surfaces.python.migrating.proofs import Alias, Prover
from semver_bot._surfaces.python.migrating.rewrites import forwarded
from semver_bot._surfaces.python.migrating.scopes import (
    Block,
    CallerFile,
    Site,
    call_of,
)
from semver_bot._surfaces.python.resolving.decorators import has_decorator, is_property, needs_instance

_ONLY_FOR_TYPES = "Only a type checker reads this line."
_STILL_WORKS = "It still works, but is no longer promised."


@dataclass(frozen=True, kw_only=True)
class Verdicts:
    file: CallerFile
    meanings: Meanings
    guards: Guards
    prover: Prover
    editor: Editor

    def hit(self, line: int, finding: Finding, doubt: str, rewrite: Callable[[], None]) -> Hit:
        if finding.kind == MADE_INTERNAL.id:
            doubt = doubt or _STILL_WORKS
        hit = Hit(line=line, finding=finding, doubt=doubt)
        if doubt not in ("", _ONLY_FOR_TYPES) or finding.impact == "notice":
            return hit
        return attempted(hit, rewrite)

    def doubt(self, block: Block, meaning: Meaning | None, error: Error, name: str) -> str:
        origins = (each for origin in (meaning.origins if meaning else ()) for each in origin.chain())
        if self.guards.cover(block, error, name) or any(map(self.guards.is_alternative, origins)):
            return GUARDED
        if meaning and meaning.is_contested:
            return "This may be something else than the library's."
        return _ONLY_FOR_TYPES if any(each.role == "typing" for each in block.chain()) else ""

    def rewrite(self, site: Site, meaning: Meaning, item: Item) -> None:
        proof = self.prover.proof_for(item)
        if proof is None:
            raise NeedsAPerson("")
        if not meaning.is_sure:
            raise NeedsAPerson("This may also be something that is not the library's.")
        if item.is_member:
            self._refuse_other_dispatch(site, item)
        if isinstance(proof, Alias):
            if item.is_member:
                self.editor.rename_member(site, Place.at(proof.path).name)
            else:
                self.editor.redirect(site, proof.path)
            return
        wrapper, call = proof.form.home, call_of(site)
        receiver = site.node.value if isinstance(site.node, ast.Attribute) and item.is_member else None
        is_on_an_instance = bool(item.owner and item.owner.is_instance)
        if receiver and is_on_an_instance != needs_instance(wrapper) and not has_decorator(wrapper, "staticmethod"):
            raise NeedsAPerson("The rewrite holds only for another kind of receiver.")
        if is_property(wrapper):
            self.editor.rebuild(site, site.node, forwarded(proof, Arguments(()), receiver))
        elif call is None:
            raise NeedsAPerson("Only a call of it can be rewritten.")
        elif not proof.gives_result and call not in self.file.discarded:
            raise NeedsAPerson("Its replacement may give another result, which this line uses.")
        else:
            self.editor.rebuild(site, call, forwarded(proof, arguments_of(call), receiver))

    def _refuse_other_dispatch(self, site: Site, item: Item) -> None:
        """The library's body is no proof for a receiver that may have another."""
        owner = self.meanings.of(getattr(site.node, "value", None), site.block)
        if owner and isinstance(owner.thing, OwnClass) and owner.thing.is_super:
            raise NeedsAPerson("Through `super()`, the replacement may be another method.")
        for cls in self.meanings.project.classes_defining(item.name):
            if any(isinstance(base, Item) for base in self.meanings.ancestry(cls)):
                raise NeedsAPerson(f"A subclass of yours has its own `{item.name}`.")
