"""Compares the peer dependencies of a package: what a caller has to supply."""

from collections.abc import Collection, Iterator

from msgspec import Struct

from semver_bot._findings import Finding
from semver_bot._languages.javascript.values import table
from semver_bot._languages.manifests import dig
from semver_bot._languages.ranges import first_dropped, oldest_admitted
from semver_bot._surfaces.packaging.typescript import kinds
from semver_bot._surfaces.packaging.typescript.shipment import Shipment
from semver_bot._surfaces.subject import Declaration, Subject, unproved

_LOCAL_PROTOCOLS = ("workspace:", "link:", "file:", "portal:")


class _Peer(Struct, frozen=True):
    name: str
    range: str
    is_optional: bool

    @property
    def declaration(self) -> Declaration:
        return Declaration(f"{'optional ' if self.is_optional else ''}peer {self.name} {self.range}")


def compare_peers(old: Shipment, new: Shipment, siblings: Collection[str]) -> Iterator[Finding]:
    released = _peers_of(old)
    for name, peer in _peers_of(new).items():
        before = released.get(name)
        if before == peer or name in siblings or _is_of_the_same_repository(new, peer):
            continue
        subject = Subject(
            surface="packaging",
            paths=(f"{new.package.name}:{name}",),
            sort="requirement",
            title=name,
            at=new.place_of("peerDependencies", name),
            before=before.declaration if before else None,
            after=peer.declaration,
        )
        if not peer.is_optional and (before is None or before.is_optional):
            example = f"npm install {new.package.name}  # Without {name}, or beside a version outside {peer.range}."
            yield subject.found(kinds.PEER_REQUIRED, "is now a required peer.", example, [name])
        elif before and (dropped := first_dropped(before.range, peer.range)):
            version = ".".join(map(str, dropped))
            predicate = f"is a peer whose range no longer admits {version}."
            example = f"npm install {new.package.name} {name}@{version}"
            narrowed = subject.found(kinds.PEER_NARROWED, predicate, example, [name])
            yield unproved(narrowed, "It is optional.") if peer.is_optional else narrowed


def _peers_of(shipment: Shipment) -> dict[str, _Peer]:
    """A peer that is a dependency too is installed for the caller who lacks it."""
    manifest = shipment.manifest
    peers = {}
    for name, range_ in table(manifest.get("peerDependencies")).items():
        is_marked = dig(manifest, "peerDependenciesMeta", name, "optional") is True
        if isinstance(range_, str):
            peers[name] = _Peer(name, range_, is_marked or name in table(manifest.get("dependencies")))
    return peers


def _is_of_the_same_repository(shipment: Shipment, peer: _Peer) -> bool:
    """A package that is judged on its own does not see its siblings, so its manifest has to show them."""
    for_development = str(dig(shipment.manifest, "devDependencies", peer.name))
    if peer.range.startswith(_LOCAL_PROTOCOLS) or for_development.startswith(_LOCAL_PROTOCOLS):
        return True
    if not shipment.tree.root:
        return False
    is_in_step = oldest_admitted(peer.range) == oldest_admitted(str(shipment.manifest.get("version")))
    return is_in_step or _family(peer.name) == _family(shipment.package.name)


def _family(name: str) -> str:
    """`kit` for `kit`, `kit-react` and `@kit/react`."""
    return name[1:].partition("/")[0] if name.startswith("@") else name.partition("-")[0]
