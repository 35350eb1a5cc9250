"""The `runtime` surface."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import Self

from msgspec.structs import replace

from semver_bot._cache import Cache
from semver_bot._findings import Finding, Symbol
from semver_bot._git.tree import Tree
from semver_bot._languages.language import Runtime
from semver_bot._languages.registry import LANGUAGES
from semver_bot._surfaces.interface import Api, Coverage, Settings, Use
from semver_bot._surfaces.runtime.kinds import RUNTIME_RAISED
from semver_bot._surfaces.subject import Declaration, Subject


class RuntimeApi:
    def __init__(self, tree: Tree, settings: Settings, cache: Cache) -> None:
        self._tree = tree

    def changes_since(self, old: Self, focus: Collection[str] | None = None) -> Iterator[Finding]:
        for symbol, now in self._runtimes.items():
            was = old._runtimes.get(symbol)
            if was and was.oldest is not None and now.oldest is not None and now.oldest > was.oldest:
                yield _raised(was, now)

    def symbols(self) -> Iterable[Symbol]:
        return map(_symbol, self._runtimes.values())

    def find(self, name: str) -> Symbol | None:
        return _symbol(self._runtimes[name]) if name in self._runtimes else None

    def coverage(self, touched: Collection[str]) -> Coverage:
        return Coverage(has_api=False)

    def uses(self, path: str) -> Iterable[Use]:
        return ()

    @cached_property
    def _runtimes(self) -> dict[str, Runtime]:
        found = (language.runtime(self._tree) for language in LANGUAGES)
        return {runtime.symbol: runtime for runtime in found if runtime}


def _symbol(runtime: Runtime) -> Symbol:
    return Symbol(
        surface="runtime",
        name=runtime.symbol,
        sort="requirement",
        signature=runtime.requirement,
        path=runtime.path,
        line=runtime.line,
    )


def _raised(was: Runtime, now: Runtime) -> Finding:
    subject = Subject(
        surface="runtime",
        paths=(now.symbol,),
        sort="requirement",
        title=now.symbol,
        owner=now.title,
        at=(now.path, now.line),
        before=Declaration(was.requirement),
        after=Declaration(now.requirement),
    )
    version = ".".join(map(str, now.oldest or ())).removesuffix(".0").removesuffix(".0")
    raised = subject.stated(RUNTIME_RAISED, f"{now.title} {version} or later is now required.")
    # A rise within one release line drops no one who keeps their runtime patched.
    return replace(raised, bump="patch") if _release_line(was) == _release_line(now) else raised


def _release_line(runtime: Runtime) -> tuple[int, ...]:
    return (*(runtime.oldest or ()), 0, 0)[: runtime.line_length]


API: type[Api] = RuntimeApi
