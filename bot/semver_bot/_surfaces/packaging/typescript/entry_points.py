"""Compares how each entry point loads. One that is gone altogether is the `typescript` surface's to report."""

import json
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator

from msgspec import Struct

from semver_bot._findings import Finding
from semver_bot._languages.javascript.files import is_javascript, without_ending
from semver_bot._languages.manifests import dig
from semver_bot._languages.ranges import admitted_by, first_dropped
from semver_bot._model import shortest_first
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.kind import Kind
from semver_bot._surfaces.packaging.typescript import kinds
from semver_bot._surfaces.packaging.typescript.resolution import WAYS, Resolution, Way, resolve
from semver_bot._surfaces.packaging.typescript.shipment import Shipment
from semver_bot._surfaces.subject import Declaration, Subject

_NODES_THAT_REQUIRE_ES_MODULES = "^20.19.0 || >=22.12.0"
_COMMONJS_FOLDER = lazy_pattern(r"cjs|commonjs|umd")
_WRITES_EVERY_FLAVOUR = lazy_pattern(r"tsup|tsdown|unbuild|bunchee|pkgroll|tshy|zshy|\.d\.[cm]ts")
_EXAMPLES: dict[Way, str] = {"import": 'import * as module from "{}";', "require": 'require("{}");'}


class _Loss(Struct, frozen=True):
    """What one way of loading one entry point has lost."""

    kind: Kind
    way: Way
    predicate: str
    before: str
    after: str


def compare_entry_points(old: Shipment, new: Shipment) -> Iterator[Finding]:
    """The entry points that lose the same thing are one change."""
    losses: dict[tuple[Kind, Way], dict[str, _Loss]] = defaultdict(dict)
    for specifier in sorted(old.entries.keys() & new.entries.keys()):
        has_lost_its_source = old.entries[specifier].file and not new.entries[specifier].file
        if has_lost_its_source and old.entries[specifier].targets == new.entries[specifier].targets:
            continue
        for loss in _losses(old, new, specifier):
            losses[loss.kind, loss.way][specifier] = loss
    for by_specifier in losses.values():
        specifiers = shortest_first(by_specifier)
        loss = by_specifier[specifiers[0]]
        subject = _subject(new, tuple(specifiers), loss.before, loss.after)
        yield subject.found(loss.kind, loss.predicate, _EXAMPLES[loss.way].format(specifiers[0]), [loss.way])
    yield from _compare_manifest_access(old, new)
    if old.manifest.get("exports") is None and new.manifest.get("exports") is not None and old.entries:
        subject = _subject(new, (new.package.name,), "no exports", "exports")
        yield subject.found(kinds.EXPORTS_MAP_ADDED, "now has `exports`, which closes the paths that it does not list.")


def _compare_manifest_access(old: Shipment, new: Shipment) -> Iterator[Finding]:
    """`package.json` has no API, so it is no entry point. But tools load it by its subpath."""
    specifier = f"{new.package.name}/package.json"
    if old.manifest.get("exports") is None or new.manifest.get("exports") is None:
        return
    if resolve(old, specifier, "require").code == "package.json" and resolve(new, specifier, "require").code is None:
        subject = _subject(new, (specifier,), "require: package.json", "require: nothing")
        predicate = "can no longer be loaded: `exports` does not list it."
        yield subject.found(kinds.CONDITION_LOST, predicate, _EXAMPLES["require"].format(specifier), ["require"])


def _subject(new: Shipment, specifiers: tuple[str, ...], before: str, after: str) -> Subject:
    return Subject(
        surface="packaging",
        paths=specifiers,
        sort="module",
        title=specifiers[0],
        at=new.place_of("main" if new.manifest.get("exports") is None else "exports"),
        before=Declaration(before),
        after=Declaration(after),
    )


def _losses(old: Shipment, new: Shipment, specifier: str) -> list[_Loss]:
    """A kind of loss that both ways suffer is told once. Where the code is lost, the types are beside the point."""
    of_code: dict[Kind, _Loss] = {}
    of_types: list[_Loss] = []
    for way in WAYS:
        before, after = resolve(old, specifier, way), resolve(new, specifier, way)
        if loss := _loss_of_code(old, new, way, before.code, after.code) or _made_esm_only(old, new, specifier, way):
            of_code.setdefault(loss.kind, loss)
        elif _is_usable(old, specifier, way) and (loss := _loss_of_types(old, new, way, before, after)):
            of_types.append(loss)
    return [*of_code.values(), *of_types[:1]]


def _is_usable(shipment: Shipment, specifier: str, way: Way) -> bool:
    """Whether this way loads the entry point, or the entry point has only types."""
    codes = {each: resolve(shipment, specifier, each).code for each in WAYS}
    return codes[way] is not None or not any(codes.values())


def _loss_of_code(old: Shipment, new: Shipment, way: Way, before: str | None, after: str | None) -> _Loss | None:
    if before is None or old.absence_of(before):
        return None
    if after is None:
        if way == "require" and _needs_import(old, before) and _oldest_node_without_require(old):
            return None
        predicate = f"can no longer be loaded by `{way}`: nothing in the manifest answers it."
        return _Loss(kinds.CONDITION_LOST, way, predicate, f"{way}: {before}", f"{way}: nothing")
    if absence := new.absence_of(after):
        predicate = f"leads to `{after}`, which {absence}."
        return _Loss(kinds.TARGET_NOT_SHIPPED, way, predicate, f"{way}: {before}", f"{way}: {after} ({absence})")
    return None


def _made_esm_only(old: Shipment, new: Shipment, specifier: str, way: Way) -> _Loss | None:
    before, after = resolve(old, specifier, way).code, resolve(new, specifier, way).code
    if way != "require" or before is None or after is None or not is_javascript(before) or old.absence_of(before):
        return None
    if not _is_es_module(new, after) or _may_be_marked_by_the_build(new, specifier, after):
        return None
    was_es_module = _needs_import(old, before) and not _may_be_marked_by_the_build(old, specifier, before)
    if was_es_module or (node := _oldest_node_without_require(new)) is None:
        return None
    predicate = f"is now only an ES module, which `require` cannot load on {node}."
    return _Loss(kinds.MADE_ESM_ONLY, way, predicate, f"require: {before} (CommonJS)", f"require: {after} (ES module)")


def _is_es_module(shipment: Shipment, path: str) -> bool:
    return path.endswith(".mjs") or (path.endswith(".js") and shipment.declares_es_modules(path))


def _needs_import(shipment: Shipment, path: str) -> bool:
    """Whether `require` fails on a file, on a Node that cannot require ES modules."""
    if not shipment.is_committed(path) and _COMMONJS_FOLDER.search(posixpath.dirname(path)):
        return False
    return _is_es_module(shipment, path) or (path.endswith(".js") and shipment.has_module_syntax(path))


def _may_be_marked_by_the_build(shipment: Shipment, specifier: str, path: str) -> bool:
    """A dual build writes a `package.json` into the folder of its CommonJS half."""
    if path.endswith(".mjs") or shipment.is_committed(path):
        return False
    folder, imported = posixpath.dirname(path), resolve(shipment, specifier, "import").code or path
    return folder != posixpath.dirname(imported) or _COMMONJS_FOLDER.search(folder) is not None


def _oldest_node_without_require(shipment: Shipment) -> str | None:
    """The first Node that the package supports and that cannot require an ES module, as a message names it."""
    engines = dig(shipment.manifest, "engines", "node")
    supported = engines if isinstance(engines, str) and admitted_by(engines) else "*"
    version = first_dropped(supported, _NODES_THAT_REQUIRE_ES_MODULES)
    if version is None:
        return None
    return f"Node {version[0]}.{version[1]}" if any(version) else "Node before 20.19"


def _loss_of_types(old: Shipment, new: Shipment, way: Way, before: Resolution, after: Resolution) -> _Loss | None:
    found = next((path for path in before.declarations if _is_known(old, path) and not old.absence_of(path)), None)
    is_redirected = new.manifest.get("exports") is None and "typesVersions" in new.manifest
    if found is None or is_redirected or (before.code and not after.code):
        return None
    is_built_anew = without_ending(before.code or "") != without_ending(after.code or "")
    for path in after.declarations:
        is_expected = _is_known(new, path) or _is_named(old, path) or is_built_anew or _is_written_beside(new, path)
        if is_expected and not new.absence_of(path):
            return None
    predicate = f"no longer has declarations that the compiler finds for `{way}`."
    return _Loss(kinds.TYPES_LOST, way, predicate, f"types: {found}", "types: nothing")


def _is_known(shipment: Shipment, path: str) -> bool:
    return shipment.is_committed(path) or _is_named(shipment, path)


def _is_named(shipment: Shipment, path: str) -> bool:
    """Whether the manifest names a declaration file, which its build must then write."""
    fields = [shipment.manifest.get(field) for field in ("exports", "types", "typings")]
    for named in re.findall(r'"(?:\./)?([^"]+)"', json.dumps(fields, ensure_ascii=False)):
        start, star, end = named.partition("*")
        if path in (named, f"{named}.d.ts") or (star and end and path.startswith(start) and path.endswith(end)):
            return True
    return False


def _is_written_beside(shipment: Shipment, path: str) -> bool:
    """Whether the build is likely to write a declaration file that nothing names."""
    source = shipment.source_of(path) or ""
    has_its_flavour = not path.endswith(".d.ts") and source.endswith(path[-4:])
    return has_its_flavour or _WRITES_EVERY_FLAVOUR.search(shipment.tooling) is not None
