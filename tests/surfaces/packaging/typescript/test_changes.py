import json

import pytest

from semver_bot._cache import Cache
from semver_bot._errors import Unreadable
from semver_bot._surfaces.packaging.typescript import kinds
from semver_bot._surfaces.packaging.typescript.changes import findings
from semver_bot._surfaces.registry import kinds_of
from tests.surfaces.support import compare, tree_of
from tests.surfaces.typescript.support import manifest

SOURCES = {"src/index.ts": "export function open() {}", "src/wire.ts": "export function send() {}"}
DUAL = {"import": "./dist/index.mjs", "require": "./dist/index.cjs"}
TYPED = {"types": "./dist/index.d.ts"}
MAIN = {"main": "dist/index.js"}
ESM = MAIN | {"type": "module"}
COMPILED = {"tsconfig.json": '{"compilerOptions": {"outDir": "dist", "rootDir": "src"}}'}


def rows(old, new):
    return sorted(f"{change.symbol} {change.kind}" for change in compare("packaging", old, new))


def reconfigured(old, new, files=SOURCES):
    return rows(files | {"package.json": manifest(**old)}, files | {"package.json": manifest(**new)})


@pytest.mark.parametrize(
    "kind", [kind for kind in kinds_of("packaging") if kind in vars(kinds).values()], ids=lambda kind: kind.id
)
def test_each_kind_is_shown_by_its_example(kind):
    old, new = (SOURCES | {"package.json": text} for text in (kind.before, kind.after))
    assert [change.kind for change in compare("packaging", old, new)] == [kind.id]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (DUAL, {"import": "./dist/index.mjs", "default": "./dist/index.cjs"}, []),
        (DUAL, {"require": "./dist/index.cjs"}, ["pkg condition-lost"]),
        (DUAL, {"require": None, "default": "./dist/index.cjs"}, ["pkg condition-lost"]),
        (DUAL, {"browser": DUAL}, ["pkg condition-lost"]),
        (DUAL, [{"node": DUAL}, "./dist/index.cjs"], []),
        (DUAL, "./dist/index.mjs", ["pkg made-esm-only"]),
        ("./dist/index.mjs", {"import": "./dist/index.mjs"}, []),
        (TYPED | DUAL, DUAL, ["pkg types-lost"]),
        (TYPED | DUAL, DUAL | TYPED, []),
        (TYPED | DUAL, {"types@>=5": "./dist/index.d.ts"} | DUAL, []),
        (TYPED | {"default": "./dist/index.js"}, "./dist/index.js", []),
        (TYPED | {"import": "./dist/index.mjs"}, {"import": "./build/index.js"}, []),
        (TYPED | {"import": "./dist/index.mjs"}, {"import": TYPED | {"default": "./dist/index.mjs"}}, []),
        (
            {"./*": {"types": "./dist/*.d.ts", "default": "./dist/*.mjs"}},
            {"./*": "./dist/*.mjs"},
            ["pkg/wire types-lost"],
        ),
        ({".": DUAL, "./wire": "./dist/wire.js"}, {".": DUAL}, []),
        ({".": DUAL, "./package.json": "./package.json"}, DUAL, ["pkg/package.json condition-lost"]),
        ({".": DUAL, "./package.json": "./package.json"}, {".": DUAL, "./*": "./*"}, []),
    ],
)
def test_conditions(old, new, expected):
    assert reconfigured({"exports": old}, {"exports": new}) == expected


def test_entry_points_that_lose_the_same_thing_are_one_change():
    def package(*ways):
        exports = {f"./{name}": dict.fromkeys(ways, f"./dist/{name}.js") for name in ("index", "wire")}
        return SOURCES | {"package.json": json.dumps({"name": "pkg", "exports": exports}, indent=1)}

    [change] = compare("packaging", package("import", "require"), package("import"))
    assert (change.paths, change.example, change.line) == (("pkg/wire", "pkg/index"), 'require("pkg/wire");', 3)


def test_a_bundler_may_write_declarations_that_nothing_names():
    assert reconfigured({"exports": TYPED | DUAL}, {"exports": DUAL, "scripts": {"build": "tsup --dts"}}) == []


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (MAIN, ESM | {"engines": {"node": ">=20.19"}}, ["pkg made-esm-only"]),
        (MAIN, ESM | {"engines": {"node": "^20.19 || >=22.12"}}, []),
        (MAIN, {"main": "dist/index.cjs", "type": "module"}, []),
        (MAIN, {"main": "dist/cjs/index.js", "type": "module"}, []),
        (MAIN | {"module": "./dist/index.js"}, ESM, []),
        (MAIN, {"module": "dist/index.js"}, ["pkg condition-lost"]),
        ({"main": "dist"}, {"main": "./dist/index"}, []),
        (MAIN | {"types": "dist/types/index.d.ts"}, MAIN, ["pkg types-lost"]),
        (MAIN | {"types": "dist/types/index.d.ts"}, MAIN | {"typesVersions": {"*": {"*": ["dist/types/*"]}}}, []),
        (MAIN | {"types": "dist/index"}, MAIN, []),
        (MAIN | TYPED, MAIN | TYPED | {"files": ["dist/*.js"]}, ["pkg types-lost"]),
        (MAIN, MAIN | {"private": True, "type": "module"}, []),
        ({"main": "src/index.ts", "publishConfig": MAIN}, {"publishConfig": ESM}, ["pkg made-esm-only"]),
    ],
)
def test_fields_beside_exports(old, new, expected):
    assert reconfigured(old, new) == expected


def test_what_the_compiler_wrote_as_an_es_module_could_never_be_required():
    config = {"tsconfig.json": '{"compilerOptions": {"outDir": "dist", "module": "ESNext"}}'}
    assert reconfigured(MAIN, ESM, SOURCES | config) == []


def test_a_nested_manifest_keeps_a_folder_commonjs():
    files = {"node/index.js": "exports.a = 1;", "package.json": manifest(main="node/index.js", type="module")}
    assert rows(files | {"node/package.json": '{"type": "commonjs"}'}, files) == ["pkg made-esm-only"]


@pytest.mark.parametrize(
    ("files", "target", "fields", "is_missing"),
    [
        ({"index.js": ""}, "./indx.js", {}, True),
        ({"index.js": ""}, "./index.cjs", {}, True),
        ({"index.js": ""}, "./index.cjs", {"scripts": {"build": "rollup -c"}}, False),
        ({"index.js": "", ".gitignore": "*.cjs", ".npmignore": ""}, "./index.cjs", {}, False),
        ({"index.js": "", "dist/index.js": ""}, "./dist/other.js", {}, True),
        ({"index.js": ""} | SOURCES, "./dist/bundle.js", {}, False),
        ({"index.js": ""} | SOURCES | COMPILED, "./dist/indx.js", {"scripts": {"build": "rm -r dist && tsc"}}, True),
        ({"index.js": ""} | SOURCES | COMPILED, "./dist/bundle.js", {"scripts": {"build": "tsc && esbuild"}}, False),
    ],
)
def test_a_target_must_be_committed_or_built(files, target, fields, is_missing):
    found = reconfigured({"exports": "./index.js"}, {"exports": target} | fields, files)
    assert found == (["pkg target-not-shipped"] if is_missing else [])


def test_an_ignore_file_may_drop_a_target():
    files = SOURCES | {"package.json": manifest(exports="./dist/index.js"), ".gitignore": "dist"}
    assert rows(files | {".npmignore": "src"}, files) == ["pkg target-not-shipped"]
    assert rows(files, files | {".npmignore": "src"}) == []


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("const { pad } = require('./util');", ["pkg target-not-shipped"]),
        ("export * from './util.js';", ["pkg target-not-shipped"]),
        ("// require('./util')", []),
        ("/** @import { Pad } from './util.js' */", []),
    ],
)
def test_a_new_file_that_is_loaded_must_be_packed(code, expected):
    old = {"package.json": manifest(files=["index.js", "core.js"]), "index.js": "require('./core');", "core.js": ""}
    assert rows(old, old | {"core.js": code, "util.js": ""}) == expected


def test_a_file_that_is_loaded_must_stay_packed():
    files = {"index.js": "module.exports = require('./lib/core');", "lib/core.js": "", "test/core.js": ""}
    assert reconfigured({}, {"files": ["index.js"]}, files) == ["pkg target-not-shipped"]
    assert reconfigured({}, {"files": ["index.js", "lib"]}, files) == []


def peer(range_, **fields):
    return {"peerDependencies": {"view": range_}} | fields


OPTIONAL = {"peerDependenciesMeta": {"view": {"optional": True}}}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (peer("^7.1.0"), peer(">=7 <9"), []),
        (peer("^7.1.0"), peer("^7.2.0"), ["pkg:view peer-narrowed"]),
        (peer("*"), peer("^7"), ["pkg:view peer-narrowed"]),
        (peer("^7"), peer("catalog:"), []),
        (peer("^7"), {}, []),
        ({}, peer("^7", **OPTIONAL), []),
        (peer("^7", **OPTIONAL), peer("^8", **OPTIONAL), ["pkg:view undecided"]),
        (peer("^7", **OPTIONAL), peer("^7"), ["pkg:view peer-required"]),
        ({"dependencies": {"view": "^7"}}, peer("^7"), ["pkg:view peer-required"]),
        ({}, peer("^7", dependencies={"view": "^7"}), []),
        ({}, peer("workspace:^"), []),
        ({}, {"peerDependencies": ["view"]}, []),
    ],
)
def test_peers(old, new, expected):
    assert reconfigured(old, new) == expected


@pytest.mark.parametrize(("name", "count"), [("kit", 0), ("@kit/core", 0), ("view", 1)])
def test_a_sibling_is_no_peer_that_a_caller_chooses(name, count):
    def repository(range_):
        return {
            "package.json": json.dumps({"private": True, "workspaces": ["*"]}),
            "a/package.json": manifest(name="kit"),
            "b/package.json": manifest(name="@kit/core"),
            "c/package.json": manifest(name="@kit/react", peerDependencies={name: range_}),
        }

    old, new = repository("^2.0.0"), repository("^2.1.0")
    assert len(rows(old, new)) == count
    assert len(list(findings(tree_of(old).subtree("c"), tree_of(new).subtree("c"), Cache()))) == count


def test_a_malformed_manifest_is_named():
    with pytest.raises(Unreadable, match=r"package\.json"):
        rows({"package.json": manifest()}, {"package.json": "{"})
