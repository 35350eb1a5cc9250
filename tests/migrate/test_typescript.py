import json

import pytest


def package(index, **entries):
    exports = {".": "./src/index.ts"} | {f"./{name}": f"./src/{name}.ts" for name in entries}
    files = {f"src/{name}.ts": text for name, text in {"index": index, **entries}.items()}
    return {"package.json": json.dumps({"name": "lib", "exports": exports}), **files}


OLD = package(
    """
    export const version = "1";
    export function gone(): void {}
    export function open(host: string): string { return host; }
    export function dial(host: string): string { return host; }
    export function swap(a: number, b: number): void {}
    export function shout(text: string): void {}
    export function same(): void {}
    export function send(to: string): void {}
    export function trim(text: string, side?: string): void {}
    export function wait(seconds = 30): void {}
    export function parse(text: string | null): void {}
    export function start(options: Options): Pool { return new Pool(); }
    export function limit(): number { return 1; }
    export interface Options { host?: string; proxy?: string }
    export interface Store { get(): void }
    export type Conn = { id: number };
    export class Pool { size = 1; constructor(host?: string) {} grab(n: number): void {} drain(): void {} }
    export class Child extends Pool {}
    """,
    legacy="export function run(): void {}",
)
NEW = package(
    """
    export const version = "2";
    export function fresh(): void {}
    export function connect(host: string): string { return host; }
    /** @deprecated Use connect. */
    export const open = connect;
    /** @deprecated Use connect. */
    export function dial(host: string): string { console.warn("old"); return connect(host); }
    export function pair(a: number, b: number): void {}
    /** @deprecated Use pair. */
    export function swap(a: number, b: number): void { return pair(b, a); }
    export function alike(): void {}
    export { /** @deprecated Use alike. */ alike as same };
    export function send(to: string, retries: number): void {}
    export function trim(text: string): void {}
    export function wait(seconds = 5): void {}
    export function parse(text: string): void {}
    export function start(options: Options): Pool { return new Pool("a"); }
    export const limit = 1;
    export interface Options { host?: string; port: number }
    export interface Store { get(): void; put(): void }
    export type Link = { id: number };
    /** @deprecated Use Link. */
    export type Conn = Link;
    export class Pool {
      readonly size: number = 1;
      constructor(host: string) {}
      acquire(n: number): void {}
      /** @deprecated Use acquire. */
      grab(n: number): void { return this.acquire(n); }
    }
    export class Child extends Pool {}
    """,
    text="export function shout(text: string): void {}",
)

CALLERS = {
    "imports.ts": """
        import {
          send,
          gone as other, // breaking
          swap,
        } from "lib";
        import "lib/legacy"; // breaking
        export { gone } from "lib"; // breaking
        other();
        swap(1, 2); // deprecation
        function shadows(swap: any, { send }: any) { swap(); send("a"); }
        { const swap = () => 1; swap(); }
        function hoists() { swap(); if (a) { var swap; } }
        for (const swap of []) swap();
        try {} catch (swap) { swap(); }
        swap(1, 2); // deprecation
    """,
    "calls.ts": """
        import * as lib from "lib";
        lib.send("a"); // breaking
        lib.send(...args);
        lib.trim("a");
        lib.trim("a", "left"); // breaking
        lib.wait(); // breaking
        lib.wait(1);
        lib.parse(text); // notice
        lib.limit(); // breaking
        new lib.Pool(); // breaking
        lib.start({ port: 1 });
        lib.start({ ...more });
        lib.start({ // breaking
          proxy: "a", // breaking
        });
    """,
    "members.ts": """
        import { Pool, Child, Store, start } from "lib";
        function typed(a: Pool, b: Child | undefined, c) {
          a.drain(); // breaking
          b?.drain(); // breaking
          c.drain();
          (c as Pool).drain(); // breaking
          a.size = 2; // breaking
        }
        class Holder {
          field = new Pool("a");
          constructor(private given: Pool) { this.later = new Pool("a"); }
          close() {
            this.field.drain(); // breaking
            this.given.drain(); // breaking
            this.later.drain(); // breaking
          }
        }
        class Mine extends Pool {
          constructor() {
            super(); // breaking
            this.drain(); // breaking
          }
        }
        class Own extends Pool { drain() {} }
        new Own("a").drain();
        class Memory implements Store { get() {} } // breaking
        class Disk implements Store { get() {} put() {} }
    """,
    "guards.js": """
        const lib = require("lib");
        const { gone } = require("lib"); // notice
        if (typeof gone === "function") gone();
        lib.gone?.(); // notice
        lib.fresh ? lib.fresh() : lib.gone(); // notice
        if ("gone" in lib) lib.gone(); // notice
        if (lib.version < "2") lib.send("a"); // notice
        try { require("lib/legacy"); } catch {} // notice
        if (other) lib.gone(); // breaking
        lib.parse(text);
    """,
}


@pytest.mark.parametrize("path", CALLERS)
def test_just_the_lines_that_are_hit(upgrade, path):
    upgrade(OLD, NEW, {path: CALLERS[path]}).assert_hits_as_marked()


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("import { open } from 'lib'; f(open, 'é', open);", "import { connect } from 'lib'; f(connect, 'é', connect);"),
        ("import { open as o } from 'lib'; o(a);", "import { connect as o } from 'lib'; o(a);"),
        ("import { open } from 'lib'; f({ open });", "import { connect as open } from 'lib'; f({ open });"),
        ("import { open } from 'lib'; open(connect);", "import { connect as open } from 'lib'; open(connect);"),
        ("import { connect, open } from 'lib'; open(a);", "import { connect } from 'lib'; connect(a);"),
        (
            "import { open, dial } from 'lib'; open(dial(a));",
            "import { connect, connect as dial } from 'lib'; connect(dial(a));",
        ),
        ("export { same } from 'lib';", "export { alike as same } from 'lib';"),
        ("import type { Conn } from 'lib'; let a: Conn;", "import type { Link } from 'lib'; let a: Link;"),
        ("const { open } = require('lib'); f({ open });", "const { connect: open } = require('lib'); f({ open });"),
        ("import * as l from 'lib'; l.dial(a); b.dial(a);", "import * as l from 'lib'; l.connect(a); b.dial(a);"),
        ("import { Pool } from 'lib'; new Pool(a).grab(1);", "import { Pool } from 'lib'; new Pool(a).acquire(1);"),
        ("import { shout } from 'lib'; shout(a);", "import { shout } from 'lib/text'; shout(a);"),
        ("import { shout, send } from 'lib';", "import { shout } from 'lib/text';\nimport { send } from 'lib';"),
    ],
)
def test_an_alias_or_the_same_arguments_are_rewritten(upgrade, before, after):
    assert upgrade(OLD, NEW, {"app.ts": before}).written("app.ts").decode() == after


@pytest.mark.parametrize(
    "line",
    [
        "lib.swap(1, 2)",
        "hosts.map(lib.dial)",
        "lib.dial(a, b)",
        "lib.shout(a)",
        "lib.open = mine",
        "class A extends lib.Pool { grab(n) {} }; (p: lib.Pool) => p.grab(1)",
    ],
)
def test_what_is_not_proved_is_left_to_a_person(upgrade, line):
    source = f"import * as lib from 'lib';\n{line};\n"
    migration = upgrade(OLD, NEW, {"app.ts": source})
    assert [hit["automatic"] for hit in migration.report()["hits"]] == [False]
    assert migration.written("app.ts").decode() == source


@pytest.mark.parametrize("manifest", [{"exports": {".": "./index.js", "./kept": "./kept.js"}}, {}])
def test_a_file_that_callers_imported_directly_can_be_lost(upgrade, manifest):
    files = {"index.js": "exports.a = 1;", "kept.js": ""}
    old = files | {"package.json": '{"name": "lib"}', "v4.js": ""}
    new = files | {"package.json": json.dumps({"name": "lib", **manifest})} | ({"v4.js": ""} if manifest else {})
    upgrade(old, new, {"app.js": "require('lib/v4'); // breaking\nrequire('lib/kept');"}).assert_hits_as_marked()
