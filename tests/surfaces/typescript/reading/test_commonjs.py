import json
import shutil
import subprocess

import pytest

from tests.surfaces.typescript.support import api, blind_spots, edited, edits, names, script

OTHER = "exports.x = 1; exports.y = function () {};"
UMD = "(function (root, make) {{ typeof exports === 'object' ? {} : make({{}}); }})(this, function ({}) {{ {} }});"
READABLE = [
    ("exports.a = 1; module.exports.b = function () {}; exports['c'] = null;", "a b c"),
    ("function a() {} module.exports = { a, b: 1, c() {}, get d() { return a; }, 'e': 1 };", "a b c d e"),
    ("module.exports = Object.freeze({ a: 1 });", "a"),
    ("module.exports = { a: 1 }; exports.lost = 1;", "a"),
    ("exports = module.exports = function () {}; exports.a = 1;", "a default"),
    ("const api = module.exports = {}; api.a = 1;", "a"),
    ("const api = { a: 1 }; api.b = 2; module.exports = api;", "a b"),
    ("const api = exports; api.a = api.b = 1;", "a b"),
    ("function main() {} main.a = 1; module.exports = main; module.exports.default = main;", "a default"),
    ("module.exports = Object.assign(function () {}, { a: 1 });", "a default"),
    ("const more = { b: 1 }; Object.assign(exports, { a: 1 }, more);", "a b"),
    ("module.exports = require('./other');", "x y"),
    ("module.exports = process.env.DEBUG ? { x: 1 } : require('./other');", "x y"),
    ("module.exports = { ...require('./other'), a: require('./other').x };", "a x y"),
    ("const { x, y: z } = require('./other'); module.exports = { x, z };", "x z"),
    ("Object.defineProperty(exports, '__esModule', { value: true }); exports.a = void 0; exports.a = 1;", "a"),
    ("const o = require('./other'); Object.defineProperty(exports, 'x', { get: function () { return o.x; } });", "x"),
    ("Object.defineProperties(exports, { a: { value: 1 }, b: { get: () => 2 } });", "a b"),
    ("const __exportStar = (m, e) => Object.assign(e, m); __exportStar(require('./other'), exports);", "x y"),
    ("['a', 'b'].forEach(function (name) { exports[name] = 1; });", "a b"),
    ("const all = ['a', 'b'].filter(Boolean); for (const name of all) exports[name] = 1;", "a b"),
    ("exports.a = 1; exports.b = exports.a; exports.reset = () => { exports.a = 0; };", "a b reset"),
    ("const key = Symbol(); exports[key] = exports[Symbol.iterator] = exports.a = 1;", "a"),
    ("'use strict'; !function () { function main() {} main.a = 1; module.exports = main; }();", "a default"),
    (";(function () { var a = 1; exports.a = a; }).call(this);", "a"),
    (UMD.format("make(exports)", "exports", "function a() {} exports.a = a;"), "a"),
    (UMD.format("make(exports)", "e", "e.a = 1;"), "a"),
    (UMD.format("module.exports = make()", "", "function a() {} return { a };"), "a"),
]


@pytest.mark.parametrize(("source", "expected"), READABLE)
def test_what_a_script_exports(source, expected):
    files = script(source, other=OTHER)
    assert (names(files), blind_spots(files)) == (expected.split(), [])


@pytest.mark.skipif(shutil.which("node") is None, reason="Node is not installed")
def test_node_finds_the_same_exports(tmp_path):
    (tmp_path / "other.js").write_text(OTHER)
    for number, (source, _) in enumerate(READABLE):
        (tmp_path / f"{number}.js").write_text(source)
    program = f"""
        const own = (value) => Object.getOwnPropertyNames(value);
        const listed = (value) => (typeof value === "function" ? [...Object.keys(value), "default"] : own(value));
        console.log(JSON.stringify(Array.from({{ length: {len(READABLE)} }}, (_, n) => listed(require(`./${{n}}`)))));
    """
    done = subprocess.run(["node", "-e", program], cwd=tmp_path, check=True, capture_output=True)
    found = [" ".join(sorted(set(exported) - {"__esModule"})) for exported in json.loads(done.stdout)]
    assert found == [expected for _, expected in READABLE]


@pytest.mark.parametrize(
    "source",
    [
        "module.exports = create();",
        "for (const name of list()) exports[name] = 1;",
        "const all = ['a']; all.push('b'); all.forEach((name) => { exports[name] = 1; });",
        "install(exports);",
        "Object.assign(exports, load());",
        "module.exports = { [name]: 1 };",
        "function later() { module.exports = {}; }",
        "function later() { exports.a = 1; }",
        "var host = typeof module == 'object' && module; host.exports = {};",
        "module['exports'] = { a: 1 };",
        "(function (e) { e.a = 1; })(exports);",
        UMD.format("install(module.exports, make)", "", "return { a: 1 };"),
    ],
)
def test_exports_that_only_running_would_show_are_a_blind_spot(source):
    [message] = blind_spots(script(f"// First line.\n{source}"))
    assert "`index.js:2`" in message


def test_a_wrapped_script_keeps_its_lines():
    assert api(script("// A.\n(function () {\n  exports.a = 1;\n})();")).find("pkg.a").line == 3


@edits(
    ("exports.a = 1; «exports.b = 2;→»", "b removed"),
    ("exports.a = 1; «exports._b = 2;→»",),
    ("exports.a = 1; «→/** @private */» exports.b = 2;", "b made-internal"),
    ("«→/** @deprecated */» exports.a = function () {};", "a deprecated"),
    ("«exports.a = function () {};→function a() {} module.exports = { a };»",),
    ("install(exports); «exports.a = 1;→»", "a removed"),
    ("«exports.a = 1;→install(exports);»", "a undecided"),
    ("const all = more([«→'a'»]); for (const n of all) exports[n] = 1; «exports.a = 1;→»", "a undecided"),
    ("«module.exports =→export default» function () {};", "default export-assignment-lost"),
    ("function f() {} «module.exports = f→export { f as default, f as 'module.exports' }»;", "module.exports added"),
    ("function f() {} «f.a = 1;→» exports.f = f;", "f.a removed"),
)
def test_changes_to_exports(source, expected):
    assert edited(script(source)) == expected


def test_a_default_import_of_a_script_is_what_require_gives():
    files = script("import all from './other.js'; export { all };", other="exports.a = 1; «exports.b = 1;→»")
    assert edited(files) == ["all.b removed"]
