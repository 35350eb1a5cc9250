import json

import pytest

from semver_bot._cache import Cache
from semver_bot._errors import Unreadable
from semver_bot._languages.javascript.files import resolve_import
from semver_bot._languages.javascript.packages import packages_of
from semver_bot._languages.javascript.sources import source_of
from semver_bot._surfaces.interface import Settings
from semver_bot._surfaces.typescript.api import TypeScriptApi
from tests.surfaces.support import api_of, tree_of
from tests.surfaces.typescript.support import api, edited, manifest, rows

F = "export function f() {}"


def entries(files):
    return {symbol.name: symbol.path for symbol in api(files).symbols() if symbol.signature.startswith("module")}


def tsconfig(**options):
    return json.dumps({"compilerOptions": options})


@pytest.mark.parametrize(
    ("fields", "source", "others"),
    [
        ({"main": "lib"}, "src/index.ts", {}),
        ({"main": "./dist/esm/index.mjs"}, "src/index.mts", {}),
        ({"main": "dist/index.cjs.js"}, "source/index.tsx", {}),
        ({"main": "dist/bundle.js"}, "src/index.ts", {}),
        ({"main": "dist/index.js"}, "index.ts", {}),
        ({"main": "dist/index.js"}, "dist/index.d.ts", {"src/index.ts": F}),
        ({"main": "dist/index.js"}, "src/index.ts", {"dist/index.js": F}),
        ({"main": "a.js", "typings": "b.d.ts"}, "b.d.ts", {"a.js": F}),
        ({}, "index.d.ts", {}),
        ({"exports": {"require": "./a.cjs", "import": {"types": "./b.d.mts"}}}, "b.d.mts", {"a.cjs": F}),
        ({"exports": [{"worker": "./dist/a.js"}]}, "src/a.ts", {}),
        ({"exports": "./a.js", "types": "b.d.ts"}, "b.d.ts", {"a.js": F}),
        ({"main": "src/a.ts", "publishConfig": {"main": "dist/b.js"}}, "src/b.ts", {"src/a.ts": F}),
        ({"main": "src/a.ts", "publishConfig": {"main": "dist/b.js"}}, "src/a.ts", {}),
        ({"types": "x/a.d.ts"}, "code/a.ts", {"tsconfig.build.json": tsconfig(declarationDir="x", rootDir="code")}),
        (
            {"main": "x/a.js"},
            "code/a.ts",
            {"tsconfig.json": '{"compilerOptions": {"outDir": "x"}, "include": ["code/**/*"]}'},
        ),
        (
            {"main": "x/a.js"},
            "code/a.ts",
            {
                "tsconfig.json": '/* "a" */ {"extends": ["@scope/base", "./conf/base", "./tsconfig.json"],}',
                "conf/base.json": tsconfig(outDir="${configDir}/x", rootDir="../code"),
            },
        ),
    ],
)
def test_the_source_of_the_main_entry(fields, source, others):
    assert entries({"package.json": manifest(**fields), source: F} | others) == {"pkg": source}


@pytest.mark.parametrize(
    ("exports", "expected"),
    [
        ({"./*": "./dist/*.js"}, ["pkg/a", "pkg/deep/b", "pkg/internal/c"]),
        ({"./*": "./dist/*.js", "./internal/*": None}, ["pkg/a", "pkg/deep/b"]),
        ({"./x/*.js": {"types": "./dist/deep/*.d.ts"}}, ["pkg/x/b.js"]),
        ({"./x/*": "./dist/deep/*"}, ["pkg/x/b.js"]),
        ({"./*": "./*", "./package.json": "./package.json", "./old/": "./dist/"}, []),
        ({"./a": "./bundles/one.js", "./style.css": "./dist/style.css"}, ["pkg/a", "pkg/style.css"]),
    ],
)
def test_subpaths(exports, expected):
    sources = dict.fromkeys(
        ("src/a.ts", "src/a.test.ts", "src/deep/b.ts", "src/internal/c.ts", "src/__tests__/d.ts"), F
    )
    assert sorted(entries({"package.json": manifest(exports=exports)} | sources)) == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ({"./a": "./dist/a.js", "./b.css": "./b.css"}, {"./a": "./dist/a.js"}, ["pkg/b.css removed"]),
        ({"./a": "./dist/a.js"}, {"./a": None, "./b": "./dist/a.js"}, ["pkg/a removed", "pkg/b added"]),
        ({"./a": "./dist/a.js"}, {"./a": "./dist/b.js"}, ["pkg/a.f removed"]),
        ({"./x": "./dist/a.js"}, {"./x": "./bundles/one.js"}, ["pkg/x undecided"]),
        ({"./x": "./bundles/one.js"}, {"./x": "./dist/a.js"}, []),
    ],
)
def test_an_edit_to_the_manifest_alone(old, new, expected):
    sources = {"src/a.ts": F, "src/b.ts": "export {};"}
    assert rows(*({"package.json": manifest(exports=exports)} | sources for exports in (old, new))) == expected


def test_deleting_an_entry_s_source_removes_it_but_deleting_its_build_output_does_not():
    assert rows(F, {}) == ["pkg removed"]
    assert rows({"dist/index.d.ts": F}, {}) == ["pkg undecided"]
    assert rows({"dist/index.d.ts": F}, F) == []


@pytest.mark.parametrize(
    "text",
    [manifest(private=True, main="src/index.ts"), manifest(bin="src/index.ts"), '{"main": "src/index.ts"}', "[]", None],
)
def test_an_application_has_no_api(text):
    assert rows({"package.json": text, "src/index.ts": F}, {"package.json": text, "src/index.ts": ""}) == []
    application = api({"package.json": text, "src/index.ts": F})
    assert (application.symbols(), application.find("pkg.f"), application.uses("src/index.ts")) == ([], None, [])


def test_a_package_that_is_withdrawn_is_one_row():
    exports = {".": "./dist/index.js", "./a": "./dist/a.js"}
    sources = {"src/index.ts": F, "src/a.ts": F}
    old, new = ({"package.json": manifest(exports=exports, private=private)} | sources for private in (False, True))
    assert rows(old, new) == ["pkg removed"]


@pytest.mark.parametrize(
    "root",
    [
        {"package.json": manifest(private=True, workspaces=["./libs/*", "!libs/old"])},
        {"package.json": manifest(private=True, workspaces={"packages": ["libs/{a,b,tool}"]})},
        {"package.json": None, "pnpm-workspace.yaml": "packages: ['libs/**', '!**/old', '!**/fixture']"},
        {"package.json": "{}", "lerna.json": '{"packages": ["libs/[abt]*"]}'},
    ],
)
def test_each_published_workspace_is_judged_under_its_own_name(root):
    files = {
        "libs/a/package.json": manifest(name="@x/a", main="dist/index.js"),
        "libs/a/src/index.ts": "import { O } from 'tool'; export function f(o: O) {} export interface S { «s?: 1→» }",
        "libs/b/package.json": manifest(name="@x/b", main="dist/index.js"),
        "libs/b/src/index.ts": "import { S } from '@x/a'; export function g(s: S«→, t: S») {}",
        "libs/tool/package.json": manifest(name="tool", main="index.ts", private=True),
        "libs/tool/index.ts": "export type O = «1→2»;",
        **{f"libs/{name}/package.json": manifest(name=name, main="index.ts") for name in ("old", "a/fixture")},
        **{f"libs/{name}/index.ts": f"«{F}→»" for name in ("old", "a/fixture")},
    }
    expected = ["@x/a.S.s removed", "@x/a.f parameter-type-changed", "@x/b.g parameter-required"]
    assert edited(files | {path: (text, text) for path, text in root.items()}) == expected


@pytest.mark.parametrize(
    ("specifier", "files"),
    [
        ("@/a", {"tsconfig.json": tsconfig(paths={"@/*": ["./src/*"]})}),
        ("a", {"tsconfig.json": tsconfig(baseUrl="src")}),
        ("#a", {"package.json": manifest(main="dist/index.js", imports={"#*": {"default": "./dist/*.js"}})}),
        ("./lib/a", {"package.json": manifest(types="index.d.ts")}),
    ],
)
def test_imports_that_are_not_plain_paths(specifier, files):
    entry = "index.d.ts" if "lib" in specifier else "src/index.ts"
    assert edited({entry: f"export * from '{specifier}';", "src/a.ts": f"«{F}→»"} | files) == ["f removed"]


def test_an_edit_to_an_alias_alone():
    files = {"src/index.ts": "export * from '@/a';", "one/a.ts": F, "two/a.ts": ""}
    assert edited(files | {"tsconfig.json": '{"compilerOptions": {"paths": {"@/*": ["./«one→two»/*"]}}}'}) == [
        "f removed"
    ]


def test_a_subtree_whose_tsconfig_extends_a_file_outside_it():
    files = {
        "package.json": manifest(main="build/index.js"),
        "tsconfig.json": '{"extends": "../../base.json"}',
        "src/index.ts": F,
    }
    tree = tree_of({f"libs/a/{path}": text for path, text in files.items()}).subtree("libs/a")
    assert TypeScriptApi(tree, Settings(), Cache()).find("pkg.f").path == "src/index.ts"


@pytest.mark.parametrize("path", ["package.json", "tsconfig.json", "pnpm-workspace.yaml"])
def test_a_broken_manifest_is_named(path):
    with pytest.raises(Unreadable, match=path):
        api_of("typescript", {"package.json": manifest(main="dist/index.js"), path: '{"a": ['}).symbols()


def test_code_is_found_apart_from_its_declarations():
    tree = tree_of(
        {"package.json": manifest(), "dist/cli.d.ts": "", "src/cli.ts": "", "src/a.js": "", "src/a.d.ts": ""}
    )
    assert source_of(tree, packages_of(tree)[0], "./dist/cli.js") == "src/cli.ts"
    assert resolve_import(tree, "src/cli.ts", "./a") == "src/a.js"
    assert resolve_import(tree, "src/cli.ts", "a") is None


@pytest.mark.parametrize(
    ("folder", "fields", "has_api"),
    [
        ("examples/react/app", {}, False),
        ("playground", {}, False),
        ("packages/test", {}, True),
        ("e2e/driver", {"publishConfig": {"access": "public"}}, True),
    ],
)
def test_a_workspace_among_the_examples_has_no_api(folder, fields, has_api):
    files = {
        "package.json": manifest(name="root", private=True, workspaces=[folder]),
        f"{folder}/package.json": manifest(main="src/index.ts", **fields),
        f"{folder}/src/index.ts": F,
    }
    assert api_of("typescript", files).coverage(()).has_api is has_api
