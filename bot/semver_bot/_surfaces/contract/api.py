"""The contract surface."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any, Self

from semver_bot._cache import Cache
from semver_bot._findings import Finding, Symbol
from semver_bot._git.tree import Tree
from semver_bot._globs import matches_path
from semver_bot._surfaces.contract.files import DATA_ENDINGS, ContractFile
from semver_bot._surfaces.contract.listing import Listing
from semver_bot._surfaces.contract.references import refers_to_other_files
from semver_bot._surfaces.contract.schema import JsonSchema
from semver_bot._surfaces.interface import Api, Contract, Coverage, Settings, Use


class ContractApi:
    def __init__(self, tree: Tree, settings: Settings, cache: Cache) -> None:
        self._tree = tree
        self._settings = settings
        self._readers: dict[tuple[str, Contract], Any] = {}

    def changes_since(self, old: Self, focus: Collection[str] | None = None) -> Iterator[Finding]:
        changed = self._tree.changed_from(old._tree)
        contracts = self._contracts(changed)
        if self._settings.exhaustive:
            contracts += self._contracts(self._tree.files.keys() - changed)
        elif any(path.endswith(DATA_ENDINGS) for path in changed):
            contracts += self._referring_schemas(self._tree.files.keys() - changed)
        pairs = ((old._reader(*contract), self._reader(*contract)) for contract in contracts)
        return iter(dict.fromkeys(change for before, after in pairs for change in after.changes_since(before)))

    def _referring_schemas(self, paths: Iterable[str]) -> list[tuple[str, Contract]]:
        """These also change with the files that they refer to."""
        schemas = ((path, contract) for path, contract in self._contracts(paths) if contract.format == "json-schema")
        return [(path, contract) for path, contract in schemas if refers_to_other_files(self._tree.text(path))]

    def symbols(self) -> Iterable[Symbol]:
        readers = (self._reader(path, contract) for path, contract in self._contracts(self._tree.files))
        return {symbol.name: symbol for reader in readers for symbol in reader.symbols()}.values()

    def find(self, name: str) -> Symbol | None:
        name = name.removeprefix(self._tree.root)
        paths = (name[:end] for end, mark in enumerate(name) if mark == ":" and name[:end] in self._tree.files)
        found = (self._reader(path, contract).find(name[len(path) + 1 :]) for path, contract in self._contracts(paths))
        return next(filter(None, found), None)

    def coverage(self, touched: Collection[str]) -> Coverage:
        return Coverage(has_api=bool(self._contracts(self._tree.files)))

    def uses(self, path: str) -> Iterable[Use]:
        return ()

    def _contracts(self, paths: Iterable[str]) -> list[tuple[str, Contract]]:
        """A file may be under several: a schema that users both write and read, say."""
        contracts = self._settings.contracts
        pairs = [(path, c) for path in paths for c in contracts if matches_path(self._tree.root + path, [c.path])]
        return sorted(pairs, key=lambda pair: pair[0])

    def _reader(self, path: str, contract: Contract) -> Any:
        if (path, contract) not in self._readers:
            file = ContractFile(self._tree, path)
            self._readers[path, contract] = (
                JsonSchema(file, is_input=contract.role == "input")
                if contract.format == "json-schema"
                else Listing(file, keys=contract.format == "keys")
            )
        return self._readers[path, contract]


API: type[Api] = ContractApi
