import pytest

from tests.surfaces.typescript.support import changes, edited, edits, sides


@edits(
    ("export function f(a: string«→, b: number»): void {}", "f parameter-required"),
    ("export function f(a«?→»: string): void {}", "f parameter-required"),
    ("export function f(a: string«, b?: number→»): void {}", "f parameter-removed"),
    ("export function f(«...a: string[]→a?: string»): void {}", "f parameter-removed"),
    ("export function f(«...a: string[]→a: string, ...b: string[]»): void {}", "f parameter-required"),
    ("export function f(...a: «(string | number)→string»[]): void {}", "f parameter-type-changed"),
    ("export function f(«a: string, b: number→b: number, a: string»): void {}", *["f parameter-type-changed"] * 2),
    ("export function f(a«?: string→: string | undefined»): void {}", "f parameter-required"),
    ("export function f(this: «Date | RegExp→Date»): void {}", "f parameter-type-changed"),
    ("export function f(«→this: Date»): void {}", "f undecided"),
    ("export function f(«→this: void»): void {}",),
    ("export function f(a: string«→, b = 1»): void {}", "f extended"),
    ("export function f(a: string«→, b: void»): void {}", "f extended"),
    ("export function f(«a: string, b?: string→...all: string[]»): void {}", "f extended"),
    ("export function f(«a: string, b: number→...all: [a: string, b: number]»): void {}",),
    ("export function f(«a→{ length }»: string): void {}",),
    ("export function f(«a = 1→a: number | undefined», b: string): void {}",),
    ("export function f(a«→: string»): void {}",),
    ("export function f(a«: string→»): void {}", "f undecided"),
    ("export function f<T extends unknown[]>(«→a: string, »...b: T): void {}", "f undecided"),
    ("export function f(a: «string→`${number}px`») {}", "f parameter-type-changed"),
    ("export function f(a: «string→`${string}`») {}", "f undecided"),
    ("interface O { a: 1«→; b?: 1» } export function f(o: O) {}", "f extended"),
)
def test_parameters(source, expected):
    assert edited(source) == expected


@edits(
    ("export function f(ms = «10→20»): void {}", "f default-changed"),
    ("const MS = «10→20»; export function f(ms = MS): void {}", "f default-changed"),
    ("export const MS = «10→20»; export function f(ms = MS): void {}", "f default-changed", "MS value-changed"),
    ("export function f({ tries = «3→5» }: { tries?: number }): void {}", "f default-changed"),
    ("export function f({ tries: n = «3→5» }: { tries?: number }): void {}", "f default-changed"),
    ("export class C { constructor(mode = «'r'→'w'») {} }", "C.constructor default-changed"),
    ("const MS = 10; export function f(ms: number = «10→MS»): void {}",),
    ("export function f(ms = «1000→1_000», s = «'a'→`a`», m = «0x10→16»): void {}",),
    ("export function f(ms: number = «10→Date.now()»): void {}",),
)
def test_defaults_are_compared_by_value(source, expected):
    assert edited(source) == expected


@edits(
    ("export declare function f(): «string→string | null»;", "f return-type-changed"),
    ("export declare function f(): «string→void»;", "f return-type-changed"),
    ("export declare function f(): «Promise<string>→string»;", "f return-type-changed"),
    ("export declare function f(): «any→unknown»;", "f return-type-changed"),
    ("export declare function f(): «any→string»;", "f undecided"),
    ("export declare function f(): «unknown→string»;",),
    ("export declare function f(): «string→any»;",),
    ("export declare function f(): «void→number»;",),
    ("export declare function f(): «void | Promise<void>→unknown»;",),
    ("export declare function f(): Promise<«void→number»>;",),
    ("export declare function f(): «string→never»;",),
    ("export declare function f(): { a: string«→; b: string» };", "f extended"),
    ("export declare function f(): { a: string«; b?: string→» };", "f return-type-changed"),
    ("export declare function f(): «{ a: 1 }→Readonly<{ a: 1 }>»;", "f return-type-changed"),
    ("export declare function f(): (a: string«, b: string→») => void;", "f return-type-changed"),
    ("export declare function f(a: unknown): «a is string→boolean»;", "f return-type-changed"),
    ("export declare function f(a: unknown): a is «string→string | number»;", "f return-type-changed"),
    ("export declare function f(a: unknown): «boolean→a is string»;",),
    ("export declare function f(a: unknown): «void→asserts a»;",),
    ("export declare function f(a: unknown): «asserts a is string→void»;", "f return-type-changed"),
)
def test_results(source, expected):
    assert edited(source) == expected


@edits(
    ("export «→async »function f() { return 1; }", "f return-type-changed"),
    ("export const f = () => «1→'one'»;", "f return-type-changed"),
    ("export function f() { return { a: 1«, b: 2→» }; }", "f return-type-changed"),
    ("export function f(a: 1) { «→if (a) { return; }» return a > 0; }", "f return-type-changed"),
    ("export function f() { return «1→2»; }",),
    ("export function f() { «return g()→const x = h(); return x»; }",),
    ("export function f(a: 1)«: 'x' | 'y'→» { if (a) return 'x'; return 'y'; }",),
    ("export function f(a: 1) { if (a) return { a: «1→''» }; return { b: 1 }; }",),
    ("export function f()«→: never» { throw new Error(); }",),
    ("export function f() { [1].map(() => { return «1→''»; }); }",),
    ("export function* f() { yield «1→''»; }",),
    ("export async function f()«→: Promise<Date>» { return g(); }",),
    ("export function f()«: string→» { return g(); }", "f undecided"),
    ("export function f()«→: Map<string, 1>» { return new Map(); }",),
)
def test_inferred_results_count_where_the_text_shows_them(source, expected):
    assert edited(source) == expected


@edits(
    ("export declare function f(cb: (a: string«, b: number→») => void): void;", "f parameter-type-changed"),
    ("export declare function f(cb: () => «void→boolean»): void;", "f parameter-type-changed"),
    ("export declare function f(cb: (a: «any→unknown») => void): void;", "f parameter-type-changed"),
    ("export declare function f(cb: «Function→() => void»): void;", "f parameter-type-changed"),
    ("export declare function f(cb: «() => void→Function»): void;", "f extended"),
    ("export declare function f(cb: (a: string«→, b: number») => void): void;", "f extended"),
    ("export declare function f(cb: (a: «string | null→string») => void): void;", "f extended"),
    ("export declare function f(cb: () => «string→string | Promise<string>»): void;", "f extended"),
    ("export declare function f(cb: () => «void→void | Promise<void>»): void;",),
    ("export declare function f(make: new («a: string→») => Date): void;", "f parameter-type-changed"),
)
def test_callbacks_turn_the_direction_round(source, expected):
    assert edited(source) == expected


@edits(
    ("export function f(a: 1): 1; «export function f(a: 2): 2;→» export function f(a) {}", "f overload-removed"),
    ("export declare const f: { (a: 1): 1; «(a: 2): 2→» };", "f overload-removed"),
    ("export declare const f: { (a: 1): 1; (a: 2): «2→3» };", "f return-type-changed"),
    ("export declare const f: { «(a: 1): 1; (a: 2): 2→(a: 1 | 2): 1 | 2» };", *["f return-type-changed"] * 2),
    ("export declare const f: { «(a: 1): void; (a: 2): void→(a: 1 | 2): void» };", "f extended"),
    ("export declare const f: { «(a: 1): 1; (a: 2): 2→(a: 2): 2; (a: 1): 1» };",),
    ("export declare const f: { «(a: 1, b?: 2): 1→(a: 1): 1; (a: 1, b: 2): 1» };", "f undecided"),
    ("export declare const f: { (a: «Foo→Bar»): 1; (a: 1): 1; (a: 2): 1 };", "f undecided"),
    ("export function f(a: 1): 1; export function f(a: «1→any», «→b?: 2»): any {}",),
    ("export function f(a: 1): 1; «/** @internal */ export function f(a: 2): 2;→» export function f(a) {}",),
)
def test_overloads(source, expected):
    assert edited(source) == expected


@edits(
    ("export declare function f<T«→ extends string»>(a: T): T;", "f type-arguments-rejected"),
    ("export declare function f<T«→, U»>(a: T«→, b?: U»): T;", "f type-arguments-rejected"),
    ("export declare function f«<T>→»(): «T→never»;", "f type-arguments-rejected"),
    ("export declare function f<T>(a: T[]): «T→T | undefined»;", "f return-type-changed"),
    ("export declare function f<T, U>(a: T, b: U): «T→U»;", "f return-type-changed"),
    ("export declare function f«(a: string | 1)→<T extends string>(a: T)»: void;", "f parameter-type-changed"),
    ("export declare function f«<T>→»(a: 1): 1;", "f undecided"),
    ("export declare function f<A, B, C«→, D»>(a: A, b: B, c: C«→, d?: D»): A;", "f undecided"),
    ("export declare function f«<A, B>(a: A, b: B): A→<Y, X>(a: X, b: Y): X»;",),
    ("export declare function f«(a: string[]): string→<T>(a: T[]): T»;", "f undecided"),
    ("export declare function f«<T>(a: T): T→<Value>(a: Value): Value»;",),
    ("export declare function f«(a: string): string→<T extends string>(a: T): T»;", "f extended"),
    ("export declare function f«(): string→<T = string>(): T»;", "f extended"),
    ("export declare function f<T extends «string→string | number»>(a: T): T;", "f extended"),
    ("export declare function f<T«→, U = T»>(a: T): «T→U»;", "f extended"),
    ("export declare function f<T extends string>(a: T): «string→T»;",),
)
def test_generics(source, expected):
    assert edited(source) == expected


@pytest.mark.parametrize(
    ("source", "message", "example", "parts"),
    [
        (
            "export function dial(host: string«, port?: number→»): void {}",
            "`dial` no longer takes `port`.",
            'dial("text", 1);',
            ("port",),
        ),
        (
            "export function dial(host: string«→, port: number»): void {}",
            "`dial` now requires `port`.",
            'dial("text");',
            ("port",),
        ),
        (
            "export function dial(to: { host: string; tags?: «(1 | 2)→1»[] }): void {}",
            "`dial` no longer accepts all that it did for `to`: `2` does not fit `1` in `tags`.",
            'dial({ host: "text", tags: [2] });',
            ("to", "tags"),
        ),
        (
            "export declare function dial(at: [Date, bigint], done: () => { ok: true }): { «peer: 1→» };",
            "`dial` has another result: `peer` is gone.",
            "dial([at, 1n], () => ({ ok: true })).peer;",
            (),
        ),
        (
            "export function dial(wait = «5→1»): void {}",
            "`dial` now defaults `wait` to `1`, not `5`.",
            "dial();",
            ("wait",),
        ),
    ],
)
def test_a_break_says_what_changed_and_shows_a_call(source, message, example, parts):
    [change] = changes(*sides(source))
    assert (change.message, change.example, change.parts) == (message, example, parts)


@pytest.mark.parametrize(
    ("source", "example"),
    [
        ("export function f(a: unknown): «a is Date→boolean» {}", "if (f(a)) { const narrowed: Date = a; }"),
        ("export function f(a: unknown): «asserts a is Date→void» {}", "f(a); const narrowed: Date = a;"),
        ("export function f(): «any→unknown» {}", "f().anything;"),
        ("export class Query { sort(): «this→void» {} }", "const result: typeof query = query.sort();"),
    ],
)
def test_a_result_that_no_annotation_can_show(source, example):
    assert [change.example for change in changes(*sides(source))] == [example]


def test_a_message_tells_an_enum_from_its_value():
    [change] = changes(*sides("export enum Mode { A = 'a' } export function f(mode: «'a'→Mode») {}"))
    assert change.message.endswith('`"a"` does not fit `Mode`.')
