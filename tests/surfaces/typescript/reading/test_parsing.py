import pytest

from semver_bot._errors import CannotJudge
from semver_bot._surfaces.typescript.reading.parsing import parse
from tests.surfaces.support import tree_of
from tests.surfaces.typescript.support import api, edited, edits, rows


@pytest.mark.parametrize(
    ("source", "name", "signature"),
    [
        (
            "export interface A<in out T, /** b */ out U = 1,\nin V extends 1> {}",
            "A",
            "interface A<T, U = 1, V extends 1>",
        ),
        ("export default function <T>(a: T): T;", "default", "function default<T>(a: T): T"),
        ("export type A = import('a').B<1>[];", "A", 'type A = import("a").B<1>[]'),
        ("export type A = keyof import(\n'a', { with: {} }\n).B;", "A", 'type A = keyof import("a").B'),
        ("export type A = {\n<T>(): T // one\n/** two */\n<U>(): 1\n}", "A", "type A = { <T>(): T; <U>(): 1 }"),
        ("export interface\nA<out T> {}\nexport type B\n<T> = 1", "B", "type B<T> = 1"),
        ("declare module 'a' { global { let a: 1 } }\nexport let b: 1", "b", "let b: 1"),
        ("export type A<T> = `\\`${T}`;", "A", "type A<T> = `5c60${T}`"),
        ("export type A = ({ a }?: B) => 1;", "A", "type A = (options?: B) => 1"),
        ("export type A = {\na: 1\nin?: 2\nabstract: 3\n}", "A", "type A = { a: 1; abstract: 3; in?: 2 }"),
        ("export type A = [symbol: 1, ...object: 2[]];", "A", "type A = [symbol_: 1, ...object_: 2[]]"),
        ("export declare function f(a: 1, using: 2): (any) => 1;", "f", "function f(a: 1, using_: 2): (any_) => 1"),
        ("export abstract class A { abstract override a: 1; static accessor b = 1 }", "A.b", "static b: number"),
        ("export { a } from 'a' with { type: 'json' };", "a", 'export { a as a } from "a"'),
        ("export type A<out T> = 'x, in y>';", "A", 'type A<T> = "x, in y>"'),
    ],
)
def test_the_gaps_in_the_grammar(source, name, signature):
    root = parse(tree_of({"a.ts": source + "\nlast"}), "a.ts")
    assert not root.has_error
    assert root.children[-1].start_point[0] == source.count("\n") + 1
    assert api(source).find(f"pkg.{name}").signature == signature


@edits(
    ("export function f() { «→1 +* 2;» } export const «a→b» = 1;", "a removed", "b added"),
    ("export type Odd = { ?? };\nexport const «a→b» = 1;", "a removed", "b added"),
    ("export interface I {\n a: 1;\n ??;\n «→c?: 1» }", "I.c added"),
    ({"src/index.ts": "export const a = 1;", "src/unused.ts": "export «→{{{»"},),
    ("«export function (→»\nexport const a = 1;",),
)
def test_an_error_that_cannot_matter_blocks_nothing(source, expected):
    assert edited(source) == expected


@pytest.mark.parametrize(
    "broken",
    [
        "export function f(: void {}\nexport const a = 1;",
        "export function f() {\nexport const a = 1;",
        "export namespace N { export type T = ; }\nexport const a = 1;",
        "<<<<<<< ours\nexport function f() {}\n=======\n>>>>>>> theirs\nexport const a = 1;",
    ],
)
def test_a_new_error_in_a_public_file_stops_the_verdict(broken):
    index = {"src/index.ts": "export * from './a';"}
    with pytest.raises(CannotJudge, match=r"src/a\.ts .* syntax error at line \d"):
        rows(index | {"src/a.ts": "export function f() {}\nexport const a = 1;"}, index | {"src/a.ts": broken})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_encodings_and_line_endings_are_no_change(encoding):
    source = "/** é */\nexport const a = 'é';\n"
    assert rows(source, {"src/index.ts": source.replace("\n", "\r\n").encode(encoding)}) == []


def test_nesting_past_the_limit_is_refused_by_name():
    with pytest.raises(CannotJudge, match="nesting limit"):
        rows("export type A = 1;", f"export type A = {'[' * 5000}1{']' * 5000};")


@pytest.mark.parametrize(("length", "expected"), [(10, ["table type-changed"]), (10_001, [])])
def test_a_generated_table_is_not_read(length, expected):
    assert edited(f"export const table = [«{'1,' * length}→{'true,' * length}»];") == expected


def test_a_long_union_is_not_deep():
    members = " | ".join(map(str, range(1100)))
    assert rows(f"export type A = {members} | -1;", f"export type A = {members};") == ["A type-changed"]


def test_aliases_that_double_at_each_step_are_compared_once_each():
    doubling = "".join(f"type A{n + 1} = [A{n}, A{n}];" for n in range(60))
    assert edited(f"type A0 = «1→2»; {doubling} export declare function f(a: A60): void;") == ["f undecided"]


def test_a_gap_that_another_gap_hides_is_respelled_too():
    member = 'a: import("@x/y").A<[first: M], M, `${string}/a`, never, unknown>;\n'
    source = f'declare function f(): {{\nr: import("r").R<import("r").S<Q<any, string>>, A>;\nb: {{\n{member * 2}}};}};'
    assert not parse(tree_of({"a.d.ts": source}), "a.d.ts").has_error
