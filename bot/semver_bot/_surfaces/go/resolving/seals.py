"""The methods of an interface that no caller could write, so that only its own module implements it."""

from functools import partial

from semver_bot._surfaces.go.reading.terms import Term, is_exported, walk
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.importers import Importers
from semver_bot._surfaces.go.resolving.members import members_of


def seals_of(build: Build, interface: Term) -> set[str]:
    """Its unexported methods. If it has none, those whose signatures have a type that callers cannot name."""
    members = members_of(build, interface)
    return members.unexported_methods or {
        name for name, method in members.by_name.items() if _is_unwritable(build, method.type)
    }


def _is_unwritable(build: Build, signature: Term) -> bool:
    hidden = (term.key for term in walk(signature) if build.is_hidden(term))
    return not all(build.remember(("aliased", key), partial(_has_public_alias, build, key), False) for key in hidden)


def _has_public_alias(build: Build, key: str) -> bool:
    """Whether an alias that callers may write has the type in it, perhaps by way of hidden aliases."""
    importers = Importers(build.module)
    names = [key]
    for known in names:
        import_path, _, name = known.rpartition(".")
        users = importers.that_mention(import_path, name) if is_exported(name) else []
        for package in sorted({import_path, *map(build.module.package_of, users)}):
            for alias in _aliases_that_hold(build, package, key):
                if build.public(alias):
                    return True
                if alias not in names:
                    names.append(alias)
    return False


def _aliases_that_hold(build: Build, import_path: str, key: str) -> list[str]:
    aliases = [site.key for site in build.package(import_path).aliases]
    return [alias for alias in aliases if any(term.key == key for term in walk(build.named(alias)))]
