import pytest

from tests.surfaces.typescript.support import changes, edited, edits, manifest, names, rows, sides

INDEX, A, B = "src/index.ts", "src/a.ts", "src/b.ts"
GROWS = "export function f(«→a: 1») {}"


@edits(
    ({INDEX: "export { f as g } from './a';", A: GROWS}, "g parameter-required"),
    ({INDEX: "import { f as h } from './a.js'; export { h as g };", A: GROWS}, "g parameter-required"),
    ({INDEX: "import * as a from './a'; export { a };", A: GROWS}, "a.f parameter-required"),
    ({INDEX: "import * as all from './a'; export const a = all;", A: GROWS}, "a.f parameter-required"),
    ({INDEX: "import * as a from './a'; export import g = a.f;", A: GROWS}, "g parameter-required"),
    ({INDEX: "import * as a from './a'; export default a.f;", A: GROWS}, "default parameter-required"),
    ({INDEX: "export import a = require('./a');", A: GROWS}, "a.f parameter-required"),
    ({INDEX: "export { f as 'g-h' } from './a';", A: GROWS}, "g-h parameter-required"),
    ({INDEX: "export { a } from './b';", B: "export * as a from './a';", A: GROWS}, "a.f parameter-required"),
    ({INDEX: "export { default as g } from './a';", A: "export default («→a: 1») => {};"}, "g parameter-required"),
    ({INDEX: "export * from './a';", A: "export default («→a: 1») => {};"},),
    ({INDEX: "export * from './a'; export function f() {}", A: GROWS},),
    ({INDEX: "export * from './a';", A: "export * from './index'; " + GROWS}, "f parameter-required"),
    ({INDEX: "export * as all from './index'; " + GROWS}, "f parameter-required"),
    ({INDEX: "export { f } from './a';", A: "export { f } from './index'; export const «a→b» = 1;"},),
    ({INDEX: "export * from './«a→b»';", A: "export const a = 1;", B: "export const b = 1;"}, "a removed", "b added"),
    ({INDEX: "export { f } from './«a→b»';", A: "export function f() {}", B: "export let f = 1;"}, "f kind-changed"),
    (
        {INDEX: "export «→type »* from './a';", A: "export class C {} export function f() {}"},
        "C made-type-only",
        "f made-type-only",
    ),
    ({INDEX: "export «→type »* as a from './a';", A: "export class C {} export type T = 1;"}, "a.C made-type-only"),
    ({INDEX: "import { «→type »C } from './a'; export { C };", A: "export class C {}"}, "C made-type-only"),
    ({INDEX: "export «type →»{ C } from './a';", A: "export class C {}"}, "C extended"),
    (
        {
            INDEX: "export type { X } from './a'; «export { X } from './b';→»",
            A: "export type X = 1;",
            B: "export let X;",
        },
        "X removed",
    ),
    ("export const X = 1; «export type X = 1;→»", "X removed"),
)
def test_every_form_of_reexport(source, expected):
    assert edited(source) == expected


@edits(
    (
        {INDEX: "import type { O } from './a'; export function f(o: O) {}", A: "export type O = «1→2»;"},
        "f parameter-type-changed",
    ),
    (
        {INDEX: "import P from './a'; export function f(o: P) {}", A: "export default interface O { a: «1→2» }"},
        "f parameter-type-changed",
    ),
    (
        {INDEX: "export function f(o: import('./a').O<1>[]) {}", A: "export type O<T> = «1→2»;"},
        "f parameter-type-changed",
    ),
    (
        {
            INDEX: "import { P } from './b'; export function f(o: P) {}",
            B: "export { O as P } from './a';",
            A: "export type O = «1→2»;",
        },
        "f parameter-type-changed",
    ),
    (
        {
            INDEX: "import { O } from './«a→b»'; export function f(o: O) {}",
            A: "export type O = 1;",
            B: "export type O = 2;",
        },
        "f parameter-type-changed",
    ),
    (
        {
            INDEX: "import { O } from './all'; export function f(o: O) {}",
            "src/all.ts": "export * from './«a→b»';",
            A: "export type O = 1;",
            B: "export type O = 2;",
        },
        "f parameter-type-changed",
    ),
    ("«→type Date = 1;» export function f(o: Date) {}", "f parameter-type-changed"),
    (
        {INDEX: "import * as a from './a'; export function f(): typeof a.x {}", A: "export let x: «1→2»;"},
        "f return-type-changed",
    ),
    (
        {INDEX: "export function f(): «typeof import('./a')→{ x: 2 }» {}", A: "export let x: 1;"},
        "f return-type-changed",
    ),
)
def test_a_hidden_type_is_judged_through_its_users(source, expected):
    assert edited(source) == expected


@edits(
    ("export namespace N.M { «export const a = 1;→» }", "N.M.a removed"),
    ("export namespace N { «const a = 1;→» export const b = 1; }",),
    ("export declare namespace N { «const a: 1;→» const b: 1; }", "N.a removed"),
    ("export declare namespace N { «const a: 1;→» const b: 1; export { b }; }",),
    ("«export namespace N { export const a = 1, b = 2; }→»", "N removed"),
    ("type T = «1→2»; export namespace N { export function f(a: T) {} }", "N.f parameter-type-changed"),
    ("export function f() {} «export namespace f { export type O = 1; }→»", "f.O removed"),
    ("«export function f() {}→» export namespace f { export type O = 1; }", "f kind-changed"),
    ("export «const N = { a: 1 };→namespace N { export const a = 1; }»", "N undecided", "N.a added"),
    (
        {
            INDEX: "«export namespace a { export function f() {} }→export * as a from './a';»",
            A: "export function f() {}",
        },
    ),
    ("export «namespace N { export const a = 1, b = 1; }→const N = { a: 1 };»", "N.a undecided", "N.b removed"),
)
def test_namespaces(source, expected):
    assert edited(source) == expected


@edits(
    ("«export function f() {}→export { f } from 'dep';»", "f undecided"),
    ("«export function f() {}→export * from 'dep';»", "f undecided"),
    ("«export function f() {}→» export * from 'dep';", "f removed"),
    ("«export { f } from 'dep';→»", "f removed"),
    ("«export * from 'dep';→» export const a = 1;", "pkg undecided"),
    ("export { f } from 'dep'; export const «a→b» = 1;", "a removed", "b added"),
    ("«export function f() {}→export * from './generated';»", "f undecided"),
    ({INDEX: "import * as a from './a'; export let x: a.«B→C»;", A: "export * from 'dep';"}, "x undecided"),
)
def test_what_comes_from_a_dependency_is_unknown(source, expected):
    assert edited(source) == expected


def declarations(old, new):
    return rows(*({"package.json": manifest(types="index.d.ts"), "index.d.ts": text} for text in (old, new)))


@edits(
    ("declare function f(): void; declare namespace f { «interface O {}→» } export = f;", "O removed"),
    (
        "«function f(); namespace f { type O = 1 } export = f→export default function (); export type O = 1»",
        "default export-assignment-lost",
    ),
    ("declare namespace n { «const a: 1;→» } export = n;", "a removed"),
    ("«export const a: 1;→declare const all: { a: 1 }; export = all;»", "a undecided", "default added"),
    ("declare module 'pkg' { «function f(): void;→» global { interface Window {} } }", "f removed"),
    ("interface «A→B» { a: 1 } export function f(a: «A→B»): void; export as namespace Pkg; export {};",),
)
def test_committed_declarations(source, expected):
    assert declarations(*sides(source)) == expected


def test_a_required_module_is_what_it_assigns():
    files = {
        "package.json": manifest(types="index.d.ts"),
        "index.d.ts": "import Options = require('./options'); export function f(a: Options): void;",
        "options.d.ts": "interface Options { a: «1→2» } export = Options;",
    }
    assert edited(files) == ["f parameter-type-changed"]


@edits(
    ("«export function f() {}→» export const a = <b />;", "f removed"),
    ("export function f(a«→, b») {}",),
    ("export const f = «a→()» => {};", "f undecided"),
    ("export class C { «get a() {}→constructor() { this.a = 1; }» }",),
    ("«export →»function f() {} «→module.exports = { f };»",),
)
def test_plain_javascript_promises_its_names(source, expected):
    assert edited({"package.json": manifest(main="index.js"), "index.js": source}) == expected


@pytest.mark.parametrize(
    "edit", ["«export class Client { f() {} }→»", "export class Client { constructor(«→a: 1») {} }"]
)
def test_a_symbol_with_several_paths_is_one_row(edit):
    exports = {".": "./dist/index.js", "./a": "./dist/a.js"}
    files = {
        "package.json": manifest(exports=exports),
        INDEX: "export * from './a'; export * as all from './a';",
        A: edit,
    }
    [change] = changes(*sides(files))
    assert [path.removesuffix(".constructor") for path in change.paths] == [
        "pkg.Client",
        "pkg/a.Client",
        "pkg.all.Client",
    ]


def test_a_path_to_the_type_alone_is_an_alias_for_its_members():
    source = "export class Client { get(«→a: 1») {} } export type { Client as AnyClient };"
    assert [change.paths for change in changes(*sides(source))] == [("pkg.Client.get", "pkg.AnyClient.get")]


@pytest.mark.parametrize("entry", ["a.d.ts", "index.d.ts"])
@pytest.mark.parametrize(
    ("statement", "exports_all"),
    [
        ("export type Named = 1;", True),
        ("import 'dep';", True),
        ("export default function named(): void;", True),
        ("export default function (): void;", True),
        ("export default class {}", True),
        ("export type Named = 1; export as namespace Kit;", True),
        ("export {};", False),
        ("export * from 'node:fs';", False),
        ("export default run;", False),
        ("export = run;", False),
    ],
)
def test_a_declaration_file_exports_all_it_declares_unless_it_lists_its_exports(entry, statement, exports_all):
    source = "interface Options {}\ntype Id = 1;\ndeclare const a: 1, b: 2;\ndeclare function run(): void;\n"
    source += statement
    files = {"package.json": manifest(types=entry), "index.d.ts": "export * from './a';", "a.d.ts": source}
    declared = {"Options", "Id", "a", "b", "run"}
    assert declared.intersection(names(files)) == (declared if exports_all else set())


@edits(
    ({INDEX: "export * from './a';", "src/a.d.ts": "export type A = 1; «type B = 1;→»"}, "B removed"),
    ({INDEX: "export * from './a';", "src/a.d.ts": "export type A = 1; «export →»type B = 1;"},),
    ({INDEX: "export * from './a';", A: "export type A = 1; «type B = 1;→»"},),
)
def test_a_declaration_with_no_export(source, expected):
    assert edited(source) == expected
