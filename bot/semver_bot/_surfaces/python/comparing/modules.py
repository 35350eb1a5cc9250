"""Compares modules as wholes: whether they are there, whether they ship, and whether their package loads them."""

from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._languages.python.imports import imports_on_load
from semver_bot._languages.python.layout import has_public_name, is_test
from semver_bot._model import lineage
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.subject import PythonSubject, top_level
from semver_bot._surfaces.python.reading.records import Import
from semver_bot._surfaces.python.resolving.deprecations import module_deprecation
from semver_bot._surfaces.python.resolving.exports import exports_of, is_public_module
from semver_bot._surfaces.python.resolving.served import ways_of
from semver_bot._surfaces.python.resolving.targets import Name, OwnModule, Package, Scope, declaration_in
from semver_bot._surfaces.subject import Declaration, unproved


def compare_module(old: Package, new: Package, module: str) -> Iterator[Finding]:
    parent = module.rpartition(".")[0]
    is_reachable = not parent or (is_public_module(old, parent) and is_public_module(new, parent))
    if not (has_public_name(module) and is_reachable):
        return
    was_public, is_public = is_public_module(old, module), is_public_module(new, module)
    subject = module_subject(old, new, module)
    if was_public and not is_public and _holds_public_files(old, module):
        if not _is_back_among_the_tests(old, new, module):
            yield _loss(replace(subject, after=None), new, module)
    elif is_public and not was_public and _holds_public_files(new, module):
        yield replace(subject, before=None).found(shared.ADDED, "is new.")
    elif was_public and (deprecation := module_deprecation(new, module)) and not module_deprecation(old, module):
        yield subject.found(shared.DEPRECATED, f"is deprecated. {deprecation.message}".strip())


def module_subject(old: Package, new: Package, module: str) -> PythonSubject:
    shown = Declaration(f"module {module}")
    at = file_of(new if module in new.modules else old, module)
    return replace(top_level(new, [module], "module"), title=module, at=at, before=shown, after=shown)


def _is_back_among_the_tests(old: Package, new: Package, module: str) -> bool:
    """A file that is named like a test counts only while the package imports it, but it resolves all the same."""
    path, _ = file_of(old, module)
    return module not in new.modules and path in new.tree.files and is_test(path)


def _loss(subject: PythonSubject, new: Package, module: str) -> Finding:
    if module in new.modules:
        return subject.found(shared.MADE_INTERNAL, "is now marked internal.", f"import {module}")
    change = subject.found(shared.REMOVED, "was removed.", f"import {module}")
    parent, _, name = module.rpartition(".")
    may_remain = any(scope.file.registers_modules and name in new.tree.text(scope.path) for scope in new.scopes(parent))
    return unproved(change, "Its package may still register it.") if may_remain else change


def _holds_public_files(package: Package, module: str) -> bool:
    own = package.modules[module]
    if own.files or own.compiled:
        return True
    inside = (name for name, each in package.modules.items() if each.files and name.startswith(f"{module}."))
    return any(map(has_public_name, inside))


def file_of(package: Package, module: str) -> tuple[str, int]:
    """The module's first line. For a folder with no `__init__.py`, that of a file in it."""
    if module in package.modules and (own := package.modules[module].files):
        return own[0], 1
    inside = (each for name, each in package.modules.items() if f"{name}.".startswith(f"{module}."))
    paths = (path for each in inside for path in (*each.files, each.compiled) if path)
    return min(paths, key=len, default=""), 1


def compare_submodule_binding(old: Package, new: Package, name: Name) -> Finding | None:
    """For a package that offered a submodule by importing it, so that `import lib` was enough to reach `lib.pages`."""
    package, submodule = name[0], ".".join(name)
    if not _offers_submodule(old, name) or not is_public_module(new, submodule):
        return None
    if declaration_in(new, name) or any(ways_of(scope) or _has_hook(scope) for scope in new.scopes(package)):
        return None
    if _loads(new, package, submodule):
        return None
    subject = replace(module_subject(old, new, submodule), at=file_of(new, package))
    return subject.found(kinds.NOT_LOADED, f"is no longer imported by `{package}`.", f"import {package}; {submodule}")


def _has_hook(scope: Scope) -> bool:
    return "__getattr__" in scope.file.members


def _offers_submodule(package: Package, name: Name) -> bool:
    module, member = name
    declared = declaration_in(package, name)
    if not isinstance(declared, Import) or package.attribute(module, member) != OwnModule(f"{module}.{member}"):
        return False
    exports = exports_of(package, module)
    return member in exports.listed or (member in exports.own and (declared.unused or declared.explicit))


def _loads(package: Package, start: str, wanted: str) -> bool:
    """Whether importing one module imports another, by any chain."""
    pending = lineage(start)
    seen = set(pending)
    while pending and wanted not in seen:
        name = pending.pop()
        module = package.modules[name]
        if module.source is None:
            continue
        for imported in imports_on_load(package.tree, module.source, name):
            fresh = [each for each in lineage(imported.name) if each in package.modules and each not in seen]
            seen.update(fresh)
            pending += fresh
    return wanted in seen
