import pytest

from semver_bot._cache import Cache
from semver_bot._surfaces.interface import Settings
from semver_bot._surfaces.typescript.api import TypeScriptApi
from semver_bot._surfaces.typescript.reading import module
from tests.surfaces.support import api_of, tree_of
from tests.surfaces.typescript.support import blind_spots, manifest, package, script

F = "export function f() {}"
ODD_ENTRY = {"package.json": manifest(exports="./dist/kit.js"), "code/main.ts": F}


@pytest.mark.parametrize(
    ("files", "named"),
    [
        (ODD_ENTRY, "`pkg`, which `package.json` offers"),
        (ODD_ENTRY | {"tsup.config.ts": "export default { entry: entries() };"}, "`tsup.config.ts`"),
        (ODD_ENTRY | {"rollup.config.js": "export default { input: "}, "`rollup.config.js`"),
        (ODD_ENTRY | {"tsup.config.json": "{"}, "`tsup.config.json` cannot be read"),
        (ODD_ENTRY | {"vite.config.ts": "export default { entry: " + "[" * 2000 + "]" * 2000 + " };"}, "vite.config"),
        (ODD_ENTRY | {"tsconfig.json": "{,"}, "`tsconfig.json` cannot be read"),
        ({"package.json": "{"}, "`package.json` cannot be read"),
        ({"package.json": manifest(exports={"./*": "./dist/*.js"})}, "`pkg/*`"),
        ({"src/index.ts": "export * from './a';", "src/a.ts": "export * from './generated';"}, "`./generated`"),
        ({"src/index.ts": "export * from 'dep'; export * from 'jsr:@std/fs';"}, "`dep` and `jsr:@std/fs`"),
        (script("module.exports = { ...require('./a') };", a="Object.assign(exports, require('dep'));"), "`a.js`"),
    ],
)
def test_what_is_not_read_is_named(files, named):
    [message] = blind_spots(files)
    assert named in message


@pytest.mark.parametrize(
    "files",
    [
        {"src/index.ts": "export * from 'node:fs'; // export * from './old'; export * from 'dep';"},
        {"src/index.ts": "export { one } from 'dep'; export * as all from 'dep';"},
        {"src/index.ts": F, "package.json": manifest(exports={".": "./dist/index.js", "./style": "./dist/a.css"})},
        {"src/index.ts": F, "tsup.config.ts": "export default { entry: entries() };"},
    ],
)
def test_a_package_that_is_read_in_full_has_no_blind_spot(files):
    assert blind_spots(files) == []


@pytest.mark.parametrize("files", [{"a.ts": F}, {"package.json": manifest(private=True, main="a.ts"), "a.ts": F}])
def test_an_application_has_no_api(files):
    assert not api_of("typescript", files).coverage(()).has_api


@pytest.mark.parametrize(("specifier", "count"), [("@kit/core", 0), ("core", 0), ("@other/core", 1)])
def test_a_member_that_passes_on_a_sibling_has_no_blind_spot(specifier, count):
    files = {
        "ui/package.json": manifest(name="@kit/ui", main="a.ts", dependencies={"core": "workspace:*"}),
        "ui/a.ts": f"export * from '{specifier}';",
    }
    member = TypeScriptApi(tree_of(files).subtree("ui"), Settings(), Cache())
    assert len(member.coverage(()).blind_spots) == count


def test_it_parses_no_typescript(monkeypatch):
    monkeypatch.delattr(module, "read_module")
    tree = tree_of(package({"src/index.ts": "export * from './a';", "src/a.ts": F}))
    assert TypeScriptApi(tree, Settings(), Cache()).coverage(()).has_api
