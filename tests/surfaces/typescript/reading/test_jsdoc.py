import pytest

from tests.surfaces.typescript.support import api, edited, edits, manifest, script

CHECKED = {"tsconfig.json": '{"compilerOptions": {"checkJs": true}}'}
NARROWED = "/** @param {«string | number→string»} a */ export function f(a) {}"


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("@param {String} a @returns {?number}", "(a: string): number | null"),
        ("@param {Array.<*>} [a]", "(a?: any[])"),
        ("@param {Object<string, !Array>=} a", "(a?: Record<string, any[]>)"),
        ("@template {object} T, U\n@arg {T} a @return {U}", "<T extends object, U>(a: T): U"),
        ("@param {Object} a @param {number} [a.size]", "(a: { size?: number })"),
        ("@param {no type!} a", "(a?)"),
        ("@param {string a", "(a?)"),
    ],
)
def test_tags_give_a_signature(tags, expected):
    source = f"/** {tags} */ export function f(a) {{ return run(); }}"
    assert api(script(source)).find("pkg.f").signature == f"function f{expected}"


@edits(
    (NARROWED, "f parameter-type-changed"),
    ("/** «→@param {1} b» */ export function f(«→b») {}", "f parameter-required"),
    ("/** @param {{ a: «1→2» }} options */ export function f({ a }) {}", "f parameter-type-changed"),
    ("/** @type {«string→number»} */ export let a;", "a type-changed"),
    ("/** @typedef {object} O\n@property {1} a\n«@prop {1} [b]→» */ export {};", "O.b removed"),
    ("/** @callback Done\n@returns {«1→2»} */ export {};", "Done type-changed"),
    (
        "«/** @overload @param {1} a */→» /** @overload @param {'a'} a */ export function f(a) {}",
        "f overload-removed",
    ),
    ("export class C { constructor() { /** @type {«1→2»} */ this.a = make(); } }", "C.a type-changed"),
    (
        "/** @template T */ class B { /** @type {T} */ a; } /** @extends {B<«1→2»>} */ export class C extends B {}",
        "C.a type-changed",
    ),
)
def test_checked_jsdoc_is_compared_as_typescript(source, expected):
    assert edited(script(source) | CHECKED) == expected


@pytest.mark.parametrize(
    "spelled", ["@import { O } from './types.js' */ /** @param {O} a", "@param {import('./types.js').O} a"]
)
def test_a_type_may_come_from_another_file(spelled):
    files = script(f"/** {spelled} */ export function f(a) {{}}", types="/** @typedef {«1→2»} O */ export {};")
    assert edited(files | CHECKED) == ["f parameter-type-changed"]


@pytest.mark.parametrize(
    ("files", "kind"),
    [
        ({}, "undecided"),
        ({"jsconfig.json": CHECKED["tsconfig.json"]}, "parameter-type-changed"),
        ({"index.js": f"// @ts-check\n{NARROWED}"}, "parameter-type-changed"),
        ({"package.json": manifest(main="index.js", types="types/index.d.ts")}, "parameter-type-changed"),
    ],
)
def test_jsdoc_proves_a_break_only_where_something_checks_it(files, kind):
    assert edited(script(NARROWED) | files) == [f"f {kind}"]


def test_a_first_declaration_file_may_leave_things_out():
    files = script("exports.a = function () {}; exports.b = 1;") | {"index.d.ts": (None, "export function a();")}
    assert edited(files) == ["b undecided"]
