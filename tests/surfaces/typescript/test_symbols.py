import pytest

from semver_bot._model import Deprecation
from tests.surfaces.typescript.support import api, edited, edits, manifest


@edits(
    ("«→/** @deprecated */» export class C { f() {} }", "C deprecated"),
    ("«→/** @deprecated */» export namespace N { «→/** @deprecated */» export const a = 1; }", "N deprecated"),
    ("export enum E { «→/** @deprecated */» A }", "E.A deprecated"),
    ("export class C { «→/** @deprecated */» @bound f() {} }", "C.f deprecated"),
    ("function f() {} export { f, «→/** @deprecated */» f as g };", "g deprecated"),
    ("«→/** @deprecated */» export { f } from 'dep';", "f deprecated"),
    ("«→/** @deprecated\n * @module */»\nexport const a = 1;", "pkg deprecated"),
    ("export function f(a: 1): 1; «→/** @deprecated */» export function f(a) {}", "f deprecated"),
    ("«→/** @deprecated */» export function f(a: 1): 1; export function f(a: 2): 2;",),
    ("«→// @deprecated»\nexport function f() {}",),
    ("«→/** Like `@deprecated`.\n```\n@deprecated\n```*/» export function f() {}",),
    ("/** @deprecated «Soon.→Now.» */ export function f() {}",),
    ("«→/** @deprecated */ export function f() {}» export {};", "f added"),
    ("export class C { «→/** @internal */» f() {} }", "C.f made-internal"),
    ("«→/** :meta private: */» export namespace N { export const a = 1; }", "N made-internal"),
    ("function f() {} export { «→/** @internal */» f };", "f made-internal"),
    ("«→/** @internal */» export const X = 1; export type X = 1;", "X made-internal"),
    ("«/** @internal */→» export function f() {}", "f added"),
    ("/** @internal */ export function f(«→a: 1») {}",),
    ("«→/** @beta */» export function f() {}",),
)
def test_marks(source, expected):
    assert edited(source) == expected


MARKED = """
/**
 * @deprecated - Use {@link Fresh | it} instead,
 *   until 3.0.
 * @see other
 */
export class Old { run(): void {} }
/** @alpha */
export namespace Lab { export interface Probe { depth: number } }
/** @deprecated */ export type Idle = 1;
/** @deprecated */ export function quiet() { /* console.warn("Going."); */ }
export class Fresh extends Old {
  /** @deprecated */ loud() { console.warn("Going."); }
  /** @deprecated */ own() { this.log.sunset(); }
  [Symbol.iterator]() {}
}
"""


@pytest.mark.parametrize(
    ("name", "deprecation", "experimental"),
    [
        ("pkg.Old", Deprecation("Use `Fresh` instead, until 3.0."), False),
        ("pkg.Old.run", Deprecation("Use `Fresh` instead, until 3.0."), False),
        ("pkg.Idle", Deprecation("", warns=True), False),
        ("pkg.quiet", Deprecation(""), False),
        ("pkg.Fresh.run", None, False),
        ("pkg.Fresh.loud", Deprecation("", warns=True), False),
        ("pkg.Fresh.own", Deprecation("", warns=True), False),
        ("pkg.Fresh.[Symbol.iterator]", None, False),
        ("pkg.Lab.Probe.depth", None, True),
    ],
)
def test_a_symbol_has_its_own_marks_and_its_parents(name, deprecation, experimental):
    symbol = api(MARKED, warning_calls=("log.sunset",)).find(name)
    assert (symbol.deprecation, symbol.experimental) == (deprecation, experimental)


@pytest.mark.parametrize("name", ["pkg.Gone", "pkg.Old.gone", "pkg/other.Old", "pkgs.Old"])
def test_what_is_not_there_is_not_found(name):
    assert api(MARKED).find(name) is None


def test_every_public_symbol_is_listed_once():
    source = """
        export { Pool as Cache };
        export * as dep from "dep";
        export class Base { close(): void {} }
        export abstract class Pool<T> extends Base {
          protected static size: 1 | null; private hidden = 1; /** @internal */ secret = 1;
          constructor(wait = 5) {}
          abstract take(this: Base, ...from: (() => T)[]): asserts this is T;
        }
        export const enum Mode { Read }
        export type Keys<T> = { -readonly [K in keyof T as `a${K}`]-?: T[K] extends infer U ? U : never };
        export interface Table { [key: string]: [1, 2?]; new (): (typeof Base)[] }
    """
    assert {symbol.name: (symbol.signature, *symbol.aliases) for symbol in api(source).symbols()} == {
        "pkg": ('module "pkg"',),
        "pkg.dep": ('export { * as dep } from "dep"',),
        "pkg.Base": ("class Base",),
        "pkg.Base.constructor": ("constructor()",),
        "pkg.Base.close": ("close(): void",),
        "pkg.Pool": ("abstract class Pool<T> extends Base", "pkg.Cache"),
        "pkg.Pool.constructor": ("abstract constructor<T>(wait: number = 5)", "pkg.Cache.constructor"),
        "pkg.Pool.size": ("protected static size: 1 | null", "pkg.Cache.size"),
        "pkg.Pool.take": ("abstract take(this: Base, ...from: (() => T)[]): asserts this is T", "pkg.Cache.take"),
        "pkg.Mode": ("const enum Mode",),
        "pkg.Mode.Read": ("readonly Read: 0",),
        "pkg.Keys": ("type Keys<T> = { -readonly [K in keyof T as `a${K}`]-?: T[K] extends infer U ? U : never }",),
        "pkg.Table": ("interface Table { new (): (typeof Base)[] }",),
        "pkg.Table.[string]": ("[key: string]: [1, 2?]",),
    }


def test_foreign_types_are_those_of_third_parties():
    source = """
        import Big from "big.js";
        import * as rx from "@reactive/core/operators";
        import type { Response as Reply, Secret } from "got";
        import type { Stats } from "fs";
        import type { Readable } from "node:stream";
        import type { Own } from "sibling";
        import type { Lost } from "./generated";
        interface Hidden { next: Hidden; sum: Big }
        export interface Open { reply: Promise<Reply> }
        export function pipe(a: rx.Operator, b: Hidden, c: Open): import("zod").ZodType {}
        export function plain(a: Stats, b: Readable, c: Own, d: Lost, e: URL) {}
        export class Agent extends rx.Subject { private secret: Secret }
        export { Secret };
    """
    files = {"src/index.ts": source, "package.json": manifest(main="lib", dependencies={"sibling": "workspace:*"})}
    assert {symbol.name: symbol.foreign_types for symbol in api(files).symbols() if symbol.foreign_types} == {
        "pkg.Open.reply": ("got.Response",),
        "pkg.pipe": ("@reactive/core.Operator", "big.js.Big", "zod.ZodType"),
        "pkg.Agent": ("@reactive/core.Subject",),
        "pkg.Secret": ("got.Secret",),
    }


LIBRARY = {
    "src/index.ts": "export * from './client'; export default function main(): void {}",
    "src/client.ts": """
        export interface Options { wait?: number; retry?: Retry }
        export interface Retry { limit: number }
        export class Client { static make(): Client {} constructor(options?: Options) {} get(): void {} }
        export declare function open(options?: Options): Promise<Client>;
    """,
}


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("import { open as start } from 'pkg';\nstart();", ["open:2"]),
        ("import run from 'pkg';\nrun();", ["default:2"]),
        ("import * as lib from 'pkg';\nlib.open();\nlet a: lib.Retry;", ["open:2", "Retry:3"]),
        ("import { open } from '../src';\nopen();", ["open:2"]),
        ("import { open } from '../src/client.js';\nopen();", ["open:2"]),
        ("const { open: start } = require('pkg');\nstart();", ["open:2"]),
        ("const lib = await import('pkg');\nlib.open();", ["open:2"]),
        ("import { Client } from 'pkg';\nconst c = new Client();\nc.get();", ["Client:2", "Client.get:3"]),
        ("import { Client } from 'pkg';\nClient.make()\n.get();", ["Client:2", "Client.make:2", "Client.get:3"]),
        ("import { open } from 'pkg';\n(await open()).get();", ["Client.get:2", "open:2"]),
        (
            "import { open } from 'pkg';\nopen({\nretry: { limit: 1 }, other: 1 });",
            ["open:2", "Options.retry:3", "Retry.limit:3"],
        ),
        ("import { Options } from 'pkg';\nconst o: Options = {\nwait: 1 };", ["Options:2", "Options.wait:3"]),
        ("import { open } from 'pkg';\n// open()\n[1].map((open) => open('open'));", []),
        ("import { open } from 'other';\nimport * as all from '../src/client';\nopen(); all.x; a.get();", []),
    ],
)
def test_uses(source, expected):
    uses = api(LIBRARY | {"examples/a.ts": source}).uses("examples/a.ts")
    assert [f"{use.symbol.removeprefix('pkg.')}:{use.line}" for use in uses] == expected
