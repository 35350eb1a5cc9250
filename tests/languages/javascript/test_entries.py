import json

import pytest

from semver_bot._languages.javascript.entries import entries_of
from semver_bot._languages.javascript.language import JAVASCRIPT
from semver_bot._languages.javascript.packages import packages_of
from tests.surfaces.support import tree_of
from tests.surfaces.typescript.support import manifest

SOURCES = dict.fromkeys(("code/main.ts", "code/extra.ts", "code/extra.test.ts"), "")


def entries(files):
    tree = tree_of(files)
    published = [package for package in packages_of(tree) if package.is_published]
    return {name: entry.file for package in published for name, entry in entries_of(tree, package).items()}


@pytest.mark.parametrize(
    ("config", "text", "target"),
    [
        ("tsup.config.ts", "export default defineConfig({ entry: { kit: 'code/main.ts' } })", "dist/kit.js"),
        ("tsup.config.json", '{"entry": ["code/main.ts", "code/extra.ts"], "outDir": "o"}', "o/main.mjs"),
        ("tsdown.config.mts", "export default [{ entry: ['code/*.ts', '!**/*.test.ts'] }]", "dist/main.js"),
        ("tsup.config.js", "module.exports = { ...shared, entry: { kit: './code/main' } as const }", "lib/kit.js"),
        ("tsup.config.ts", "const a = ['code/main.ts']; export default { entry: [...a, ...b] }", "dist/main.js"),
        (
            "rollup.config.js",
            "import pkg from './package.json'; export default { input: 'code/main.ts', output: { file: pkg.main } }",
            "out/kit.js",
        ),
        (
            "rollup.config.cjs",
            "const pkg = require('./package.json'), dir = 'code';"
            "module.exports = { input: `${dir}/main.ts`, output: [{ file: 'o/' + pkg.name + '.js' }] }",
            "o/pkg.js",
        ),
        ("rolldown.config.ts", "const input = { kit: 'code/main.ts' }; a({ input, output: { dir: 'o' } })", "o/kit.js"),
        ("build.config.ts", "export default { entries: [{ input: 'code/main', name: 'kit' }] }", "dist/kit.mjs"),
        ("build.config.ts", "export default { entries: [{ input: 'code/main' }, 'code/extra'] }", "dist/code/main.mjs"),
        ("vite.config.ts", "a({ lib: { entry: resolve(__dirname, 'code/main.ts'), fileName: 'kit' } })", "dist/kit.js"),
        ("vite.config.js", "a({ entry: fileURLToPath(new URL('./code/main.ts', import.meta.url)) })", "dist/any.js"),
    ],
)
def test_a_bundler_names_the_source(config, text, target):
    assert entries(SOURCES | {"package.json": manifest(main=target), config: text}) == {"pkg": "code/main.ts"}


@pytest.mark.parametrize(
    "fields", [{"tsup": {"entry": ["code/main.ts"]}}, {"scripts": {"build": "tsup code/main.ts code/extra.ts --dts"}}]
)
def test_the_manifest_may_configure_the_bundler(fields):
    assert entries(SOURCES | {"package.json": manifest(main="dist/main.js", **fields)}) == {"pkg": "code/main.ts"}


@pytest.mark.parametrize("text", ["const a = b, b = a; f({ entry: a })", "f({ entry: join(root, name) })"])
def test_a_configuration_is_never_guessed_at(text):
    assert entries(SOURCES | {"package.json": manifest(main="dist/kit.js"), "tsup.config.ts": text}) == {"pkg": None}


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"package.json": manifest(), "index.js": ""}, {"pkg": "index.js"}),
        ({"package.json": manifest(bin="./index.js"), "index.js": ""}, {}),
        ({"deno.jsonc": '{"name": "@a/b", /* Main. */ "exports": "./mod.ts"}', "mod.ts": ""}, {"@a/b": "mod.ts"}),
        (
            {"deno.json": '{"workspace": ["./b"]}', "b/jsr.json": manifest(exports={"./c": "./c.ts"}), "b/c.ts": ""},
            {"pkg/c": "b/c.ts"},
        ),
        (
            {"package.json": manifest(private=True, exports="./a.js", files=["a.js"]), "a.js": ""},
            {"pkg": "a.js"},
        ),
        (
            {"package.json": manifest(exports={"./*": "./*.js"}), "src/a.ts": "", "vite.config.js": ""},
            {"pkg/a": "src/a.ts"},
        ),
        (
            {"package.json": manifest(exports={"./*": "./*.js"})}
            | dict.fromkeys(("index.js", "a.js", "eslint.config.js", "test/a.js", "scripts/a.js"), ""),
            {"pkg/a": "a.js", "pkg/index": "index.js"},
        ),
    ],
)
def test_entry_points_without_a_bundler(files, expected):
    assert entries(files) == expected


def test_the_members_of_a_workspace_are_what_it_releases():
    members = {
        "packages/core": {"main": "index.js"},
        "packages/tool": {"bin": "cli.js"},
        "packages/shared": {"main": "index.js", "private": True},
        "website": {},
        "examples/basic": {"main": "index.js"},
    }
    files = {f"{folder}/package.json": manifest(name=folder, **fields) for folder, fields in members.items()}
    files["package.json"] = json.dumps({"private": True, "workspaces": ["*", "*/*"]})
    assert JAVASCRIPT.member_folders(tree_of(files)) == ["packages/core", "packages/tool"]
