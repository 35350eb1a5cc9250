import pytest

from semver_bot._surfaces.registry import kinds_of
from tests.surfaces.typescript.support import changes, edited, edits, sides


@pytest.mark.parametrize("kind", kinds_of("typescript"), ids=lambda kind: kind.id)
def test_each_kind_is_shown_by_its_own_example(kind):
    assert [(change.kind, change.impact) for change in changes(kind.before, kind.after)] == [(kind.id, kind.impact)]


@edits(
    ("export class C { «→private »f(): void {} }", "C.f access-narrowed"),
    ("export class C { «→#»f(): void {} }", "C.f removed"),
    ("export class C { «→static »f(): void {} }", "C.f added", "C.f removed"),
    ("export class C { «protected →»f(): void {} }",),
    ("export class C { «private →»f(): void {} }", "C.f added"),
    ("export class C { «protected static f(): void {}→» }", "C.f removed"),
    ("export class C { «→readonly »a = 1; }", "C.a made-read-only"),
    ("export class C { a«→?»: number; }", "C.a type-changed"),
    ("export class C { a: string« | number→»; }", "C.a type-changed"),
    ("export class C { a: { b: 1«→; c: 1» }; }", "C.a extended"),
    ("export class C { readonly a: string« | number→»; }",),
    ("export class C { static readonly MAX = «1→2»; }", "C.MAX value-changed"),
    ("export class C { a = «1→2»; }",),
    ("export class C { «a = 1→get a(): number {} set a(v: number) {}» }",),
    ("export class C { get a(): number {} «set a(v: number) {}→» }", "C.a made-read-only"),
    ("export class C { get a(): 1 {} set a(v: 1« | 2→») {} }", "C.a type-changed"),
    ("export class C { «a(): number→get a(): number» {} }", "C.a type-changed"),
    ("export class C { «f(a: 1): void {}→readonly f = (a: 1): void => {}» }",),
    ("export class C { «toString(): string {}→» }", "C.toString undecided"),
    ("export class C { «[Symbol.iterator](): 1 {}→» }", "C.[Symbol.iterator] removed"),
    ("export class C { [«a→b»]: 1 }", "C.[a] undecided"),
    ("export class C { «'a-b'→['a-b']»: 1 }",),
    ("export class C { f(): «C→this» {} }",),
    ("export class C { f(): «this→void» {} }", "C.f return-type-changed"),
    ("export class C { f(): «this→C» {} }", "C.f undecided"),
    ("export class C {} export interface C { «f(): void→» }", "C.f removed"),
    ("export class C { «static a = 1→» } «→export namespace C { export let a = 1 }»", "C.a added"),
    ("export class C { «→static a = 1» } «export namespace C { export let a = 1 }→»", "C.a added", "C.a undecided"),
)
def test_class_members(source, expected):
    assert edited(source) == expected


@edits(
    ("export class C { «→constructor(a: 1) {}» }", "C.constructor parameter-required"),
    ("export class C { «constructor(a?: 1) {}→» }", "C.constructor parameter-removed"),
    ("export class C { «constructor() {}→» }",),
    ("export class C { «→protected »constructor() {} }", "C.constructor access-narrowed"),
    ("export class C { «protected→private» constructor() {} }", "C.constructor access-narrowed"),
    ("export class C { private constructor(«→a: 1») {} }",),
    ("export «→abstract »class C { protected constructor() {} }",),
    ("export class C { constructor(«public→private» a?: 1) {} }", "C.a access-narrowed"),
    ("export class C<T«→ extends 1»> { constructor(a: T) {} }", "C type-arguments-rejected"),
    ("export class C«→<T = 1>» {}", "C extended"),
    ("class B { constructor(«→a: 1») {} } export class C extends B {}", "C.constructor parameter-required"),
    ("export class B { constructor(«→a: 1») {} } export class C extends B {}", "B.constructor parameter-required"),
    ("export «class C {}→function C() {}»", "C kind-changed"),
    ("export «class→interface» C {}", "C removed"),
    ("export «interface→class» C {}", "C extended"),
    ("export «class C { a = 1 }→interface C { a: number } export declare const C: new () => C;»",),
    ("export declare const C: { «new (): 1→a: 1» };", "C kind-changed", "C.a added"),
    ("export «class C {}→const C = class {}»",),
    ("export abstract class C { «f(): void {}→abstract f(): void;» }", "C.f member-required"),
    ("export abstract class C { abstract f(): 1« | 2→»; }", "C.f type-changed"),
    ("export abstract class C { protected abstract f(«→a: 1»): void; }", "C.f undecided"),
    ("export abstract class C { «abstract f(): void;→f(): void {}» }",),
)
def test_construction(source, expected):
    assert edited(source) == expected


@edits(
    ("export class B { f() {} } export class C «extends B→» {}", "C base-removed"),
    ("export class B { static s = 1 } export class C «extends B→» {}", "C base-removed"),
    ("export class C extends «TypeError→Error» {}", "C base-removed"),
    ("export class C extends «Error→TypeError» {}",),
    ("export class C «extends Error→» {}", "C base-removed"),
    ("export class B {} class M extends B {} export class C extends «B→M» {}",),
    ("class B { f() {} } export class C «extends B {→{ f() {}» }",),
    (
        "import { X } from 'dep'; export class B {} export class C extends «B→X» {}",
        "C undecided",
        "C.constructor undecided",
    ),
    ("export class B { «f() {}→» } export class C extends B {}", "B.f removed"),
    ("export class B { «f() {}→» } export class C extends B { «→f() {}» }", "B.f removed"),
    ("export class B { f() {} } export class C extends B { «f() {}→» }",),
    ("class B { «f() {}→» } export class C extends B {}", "C.f removed"),
    ("export class B<T> { f(): T {} } export class C extends B<«1→2»> {}", "C.f return-type-changed"),
    ("declare const B: new <T>() => { «a: T→» }; export class C extends B<1> {}", "C.a removed"),
    ("export class C extends mix() { «f() {}→» }", "C.f undecided"),
    ("export class C extends Error { «name = 'C'; code = 1→» }", "C.code removed", "C.name undecided"),
    ("import { EventEmitter as E } from 'node:events'; export class C extends E { «f() {}→» }", "C.f removed"),
    ("import { X, Y } from 'dep'; export interface I extends «X→Y» {}", "I undecided"),
    ("export interface B { a: 1«; b: 1→» } export type I = B & { c: 1 }; export type J = B;", "B.b removed"),
)
def test_inheritance(source, expected):
    assert edited(source) == expected


@edits(
    ("export interface I { a: 1 } «export interface I { b: 1 }→»", "I.b removed"),
    ("export interface I { «→readonly »a: 1 }", "I.a made-read-only"),
    ("export interface I { «[key: string]: 1→» }", "I.[string] removed"),
    ("export interface I { «a: 1; →»[key: string]: 1 }", "I.a undecided"),
    ("export interface I { «0: 1; →»[key: number]: 1 }", "I.0 undecided"),
    ("export interface I { «a: 1; →»[key: number]: 1 }", "I.a removed"),
    ("export function f(a: { [«Symbol.iterator→key: symbol»]: 1 }) {}", "f extended"),
    ("export function f(a: { «[Symbol.iterator]: 1→[key: symbol]: 2» }) {}", "f parameter-type-changed"),
    ("export interface I { a: 1«; (): void→» }", "I kind-changed"),
    ("export interface I { a: 1«→; (): void» } export declare const i: I;", "I extended"),
    ("export «interface I { a: 1 }→type I = 1»", "I type-changed"),
    ("export «interface I { (a: 1): void }→type I = (a: 1) => void»",),
    ("export interface I<T«, U→»> { a: T«; b: 1→» }", "I type-arguments-rejected", "I.b removed"),
    ("export interface I<T« = 1→»> { a: T }", "I type-arguments-rejected"),
    ("export interface I<T = «any→unknown»> { a: T }", "I undecided"),
    ("export interface I<T« extends 1→»> { a: T }",),
    ("export type I<T> = T extends «1→2» ? 1 : 0;", "I undecided"),
    ("export type I<T> = { [K in keyof T]«→?»: T[K] };", "I undecided"),
    ("export interface B<T> { a: T } export type I = B<1«→ | 2»>; export declare const i: I;", "I type-changed"),
    ("interface «A→B» { a: 1 } export declare function f(a: «A→B»): void;",),
    (
        "export interface B { a: 1 } export interface S extends B { b: 1 } export declare function f(a: «S→B»): 1;",
        "f extended",
    ),
    ("export type S = 1 | 2; export declare function f(a: S«→ | null»): void;", "f extended"),
    ("type A = B; type B = A; export declare function f(a: «A→1»): void;", "f undecided"),
)
def test_interfaces_and_aliases(source, expected):
    assert edited(source) == expected


@edits(
    ("export enum E { A = «'a'→'b'» }", "E.A enum-value-changed"),
    ("export enum E { «A, B→B, A» }", "E.A enum-value-changed", "E.B enum-value-changed"),
    ("export enum E { A = 1, B = «A << 1→A << 2», C = ~A }", "E.B enum-value-changed"),
    ("const N = «1→2»; export enum E { A = N }", "E.A enum-value-changed"),
    ("export enum E { A = «4→1 << 2», B = «5→(E.A | 1)», C = «'ab'→'a' + 'b'», D = «-2→-8 >> 2» }",),
    ("export enum E { A = «f()→g()», B = 1e999 * 2 }",),
    ("export enum E { A } «export enum E { B = 1 }→»", "E.B removed"),
    ("export «→const »enum E { A }", "E kind-changed"),
    ("export «const →»enum E { A }",),
    ("export «enum E { A = 'a' }→const E = { A: 'a' } as const; export type E = 'a'»",),
    ("export «enum E { A = 'a' }→type E = 'a'»", "E removed"),
    ("enum E { A«→, B» } export declare function f(): E;",),
    ("export enum E { A«→, B» } export declare function f(): E;", "E.B added"),
    ("export enum E { A = 'a' } export declare function f(a: «'a'→E»): void;", "f parameter-type-changed"),
)
def test_enums(source, expected):
    assert edited(source) == expected


@edits(
    ("export const V = «'1.0'→'1.1'»;", "V value-changed"),
    ("export const V«→: string» = '1.0';", "V value-changed"),
    ("export const V = «1→'1'»;", "V type-changed"),
    ("export const V = ['a'«→, 'b'»] as const;", "V value-changed"),
    ("export const V = { a: «1→2» } as const;", "V.a value-changed"),
    ("export const V = Object.freeze({ a: «1→2» });", "V.a value-changed"),
    ("export const V = { a: «1→2», b: [1«→, 2»], c: /a/, d: Symbol(), get e(): 1 {} };",),
    ("export const V = { a: 1«, f() {}→» };", "V.f removed"),
    ("export const V = { «a: 1→...rest» };", "V.a undecided"),
    ("export const V = { a: «'x'→'y'»«, b: []→» } satisfies object;", "V.b removed"),
    ("export const V = «{ a: 1 }→() => 1»;", "V type-changed"),
    ("export const V = («1→'a'») as «number→string»;", "V type-changed"),
    ("export const V = new «Set→Map»();", "V type-changed"),
    ("export const V = «make(1)→make(2)»;",),
    ("export let V = «1→2»;",),
    ("export const { a«, b: [c = d]→» } = make(), e = 1;", "c removed"),
    ("function f(«→a: 1») {} export const V = f;", "V parameter-required"),
    ("function f(«→a: 1») {} export default { f };", "default.f parameter-required"),
    ("export function f(«→a: 1») {} export const V = f;", "f parameter-required"),
    ("export «function f(): 1 {}→const f = 1»", "f kind-changed"),
    (
        "export const ALL = ['a'«, 'b'→»] as const; export type One = (typeof ALL)[number];",
        "ALL value-changed",
        "One type-changed",
    ),
)
def test_variables(source, expected):
    assert edited(source) == expected


def test_a_member_names_its_owner_and_its_own_line():
    [change] = changes(*sides("export class Queue {\n  size = 0;\n  push(item: string«→, at: number»): void {}\n}"))
    assert (change.symbol, change.owner, change.path, change.line) == ("pkg.Queue.push", "Queue", "src/index.ts", 3)
    assert (change.before, change.after) == ("push(item: string): void", "push(item: string, at: number): void")
    assert change.example == 'queue.push("text");'


@edits(
    ("function make(): { a: 1«; b: 1→» } {} export const V = make();", "V.b removed"),
    ("const make = <T>(a: T): { a: T«; b: 1→» } => a; export default make(1);", "default.b removed"),
    ("function «make→build»(«→a: 1»): string {} export const V = «make()→build(1)»;",),
    ("function make(): 1«→ | 2»; function make(a: 1): 2; export const V = make();",),
    ("export interface I { a: 1«; b: 1→» } function make(«→a: 1»): I {} export const V = make();", "I.b removed"),
    ("export interface I { a: 1«→; b: 1» } function make(): I {} export const V = make();", "I.b added"),
    ("function make<T>(): { a: T } {} export const V = make<«string→number»>();", "V.a type-changed"),
    ("export const V = V(«→1»), W = «V()→X()», X = W();",),
)
def test_a_variable_has_the_result_of_the_function_that_makes_it(source, expected):
    assert edited(source) == expected


@edits(
    ("export function f() {} «f.extra = 1;→»", "f.extra removed"),
    ("export const f = () => {}; f.extra = («→a: 1») => {};", "f.extra parameter-required"),
    ("export function f() {} «export namespace f { export let extra = 1 }→f.extra = 1;»",),
    ("export function f() {} «f.displayName = 'f';→»",),
    ("export const f = {}; «f.extra = 1;→»",),
)
def test_a_property_assigned_to_a_function_is_its_member(source, expected):
    assert edited(source) == expected


@edits(
    ("export interface T<A = «string→number»> { a: A }", "T default-changed"),
    ("export interface T<A = «any→unknown»> { a: A }", "T undecided"),
    ("export interface T<A = «string→number»> { a: 1 }", "T undecided"),
    (
        "export interface T<A, «B = A, →»C = 1> { b: «B→A»; c: C } export declare function f(t: T<1, «1, →»2>): void;",
        "T type-arguments-rejected",
    ),
    ("export interface T<A«, B = A→»> { b: «B→string» }", "T type-arguments-rejected", "T.b type-changed"),
)
def test_type_parameters(source, expected):
    assert edited(source) == expected


def test_an_example_gives_a_default_export_a_name():
    [change] = changes(*sides("export default { «send(): void {}→» };"))
    assert (change.message, change.example) == ("`pkg.default.send` was removed.", "main.send();")
