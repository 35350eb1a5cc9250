"""What the guide says of one change: the rewrite that is proved, or what there is to go on."""

import ast

from semver_bot._findings import Finding, Remedy
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.display import variable_for
from semver_bot._surfaces.python.migrating.calls import form_of
from semver_bot._surfaces.python.migrating.items import Item
from semver_bot._surfaces.python.migrating.library import Library
from semver_bot._surfaces.python.migrating.placeholders import RECEIVER, Imported, in_order, substituted
from semver_bot._surfaces.python.migrating.places import namesakes, path_to
from semver_bot._surfaces.python.migrating.proofs import Alias, Forwarding, Prover
from semver_bot._surfaces.python.migrating.rewrites import old_default
from semver_bot._surfaces.python.reading.records import Passing
from semver_bot._surfaces.python.resolving.exports import offered_names
from semver_bot._text import listing

_KEEP_NAMES = (kinds.PARAMETER_MOVED.id, kinds.PARAMETER_RESTRICTED.id)


def remedy_for(library: Library, prover: Prover, finding: Finding) -> Remedy | None:
    item = library.at(finding.symbol.removesuffix(".__init__"))
    if finding.kind == shared.DEFAULT_CHANGED.id:
        return _for_default(library, item, finding.parts[0])
    if finding.kind in _KEEP_NAMES:
        return _for_passing(item, finding)
    if finding.kind == kinds.PARAMETER_RENAMED.id:
        was, now = finding.parts
        lacking = "Keep the parameter's old name, since only a name that stays shows that the meaning does."
        return Remedy(advice=f"Write `{now}=` for `{was}=`, if it means the same.", lacking=lacking)
    if finding.kind == kinds.LEFT_ALL.id:
        return Remedy(advice="Import it by name.", lacking="Keep it in `__all__`.")
    if finding.impact != "deprecation" and finding.event != "left":
        return None
    return _for_module(library, prover, item) if item.is_module else _for_name(library, prover, item)


def _for_name(library: Library, prover: Prover, item: Item) -> Remedy | None:
    match prover.proof_for(item):
        case Alias(path=path):
            return Remedy(is_automatic=True, replacement=path, advice=f"It becomes `{path}`.")
        case Forwarding() as proof:
            advice = f"A call becomes `{_shown(proof, item)}`."
            names = [name.id for name in in_order(proof.body) if not isinstance(name, Imported)]
            if all(names.count(each.name) == 1 for each in proof.form.parameters if each.default is None):
                return Remedy(is_automatic=True, replacement=proof.path, advice=advice)
            lacking = "Have its body use each parameter exactly once."
            return Remedy(replacement=proof.path, advice=f"It stands for `{_shown(proof, item)}`.", lacking=lacking)
    if item.new is None and not item.is_member:
        paths = list(filter(None, (path_to(library, each) for each in namesakes(library, item.name))))
        if len(paths) == 1:
            lacking = "Move it in one release and change it in another, or keep the old path as an alias."
            return Remedy(replacement=paths[0], advice=f"`{paths[0]}` is new, but its code differs.", lacking=lacking)
    return None


def _shown(proof: Forwarding, item: Item) -> str:
    receiver = variable_for(item.owner.name) if item.owner else ""
    return ast.unparse(substituted(proof.body, lambda name: ast.Name(receiver if name.id == RECEIVER else name.id)))


def _for_module(library: Library, prover: Prover, module: Item) -> Remedy | None:
    """Its names are carried over one by one."""
    names = sorted(offered_names(library.old, module.path)) if module.path in library.old.modules else []
    proofs = {name: prover.proof_for(library.member(module, name)) for name in names}
    homes = sorted(
        {proof.path.rpartition(".")[0] for proof in proofs.values() if proof and library.new.is_own(proof.path)}
    )
    if not homes:
        return None
    if unproved := [name for name, proof in proofs.items() if proof is None]:
        return Remedy(advice=f"Its names are now in {listing(homes)}, but for {listing(unproved)}.")
    replacement = homes[0] if len(homes) == 1 else None
    return Remedy(is_automatic=True, replacement=replacement, advice=f"Its names are now in {listing(homes)}.")


def _for_default(library: Library, item: Item, name: str) -> Remedy | None:
    old, new = form_of(item.old), form_of(item.new)
    parameter = next((each for each in old.parameters if each.name == name), None) if old else None
    default = old_default(library, old, parameter) if old and parameter else None
    if default is None or new is None or all(each.name != name for each in new.parameters):
        return Remedy(advice=f"Pass `{name}` to keep what it was.", lacking="Give the old default a public name.")
    written = ast.unparse(substituted(default, lambda each: ast.Name(each.id)))
    return Remedy(is_automatic=True, advice=f"A call that leaves it out gains `{name}={written}`.")


def _for_passing(item: Item, finding: Finding) -> Remedy | None:
    new = form_of(item.new)
    namesake = next((each for each in new.parameters if each.name == finding.parts[0]), None) if new else None
    if namesake is None or namesake.is_variadic:
        return None
    if namesake.passing is not Passing.POSITIONAL_ONLY:
        return Remedy(is_automatic=True, advice="The arguments are passed by name.")
    is_restricted = finding.kind == kinds.PARAMETER_RESTRICTED.id
    return Remedy(is_automatic=True, advice="The argument is passed by position.") if is_restricted else None
