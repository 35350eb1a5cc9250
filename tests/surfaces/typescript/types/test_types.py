"""Which types fit which. Each pair is tried as a parameter and, the other way round, as a result."""

import re

import pytest

from tests.surfaces.typescript.support import changes

PRELUDE = """
import type { Foreign, Other } from "dep";
interface User { id: number; name: string; mail?: string }
class Base { a = 1 }
"""
EXTRAS = """\
class Derived extends Base { b = 1 }
interface Box<T> { get(): T }
interface Sink<T> { put: (value: T) => void }
interface Cell<T> { get(): T; set(value: T): void }
interface Keyed<T> { key: keyof T }
interface Tagged<T> { tag: string }
interface List { next?: List; value: string }
interface Chain { next?: Chain; value: string | number }
interface Grows<T> { next: Grows<T[]>; value: T }
interface Swells<T> { next: Swells<T[]>; value: T }
enum Mode { Read = "r", Write = "w" }
enum Level { Low, High }
const SIZES = ["s", "m"] as const;
const CODES = { ok: 200, gone: 410 } as const;
declare function make(a: string, b?: number): Promise<User>;
"""


def verdicts(old, new):
    """For a parameter that changes from one type to the other, and for a result that changes back."""
    # Parsing all the extras for every pair would be most of this folder's time.
    extras = (line for line in EXTRAS.splitlines() if re.match(r"(?:declare )?\w+ (\w+)", line)[1] in old + new)
    source = PRELUDE + "\n".join(extras) + "\n"
    source += "export declare function take<T>(a: {}, t: T): void; export declare function give<T>(t: T): {};"
    found = changes(
        *(source.replace("a: {}", f"a: {a}").replace("): {}", f"): {b}") for a, b in ((old, new), (new, old)))
    )
    impacts = {change.symbol: change.impact for change in found if change.impact != "addition"}
    return impacts.get("pkg.take"), impacts.get("pkg.give")


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("boolean", "true | false"),
        ("string[]", "Array<string>"),
        ("readonly string[] | null", "null | ReadonlyArray<string>"),
        ("(readonly 1[] & Base) | 2", "2 | Base & readonly 1[] | 2"),
        ("{ (a: 1): 2 }", "(a: 1) => 2"),
        ("{ f(a: 1): 2 }", "{ f: (a: 1) => 2 }"),
        ("{ a: 1 } & { b: 2 }", "{ b: 2; a: 1 }"),
        ("{ a: 1 | 2 } & { a: 1 }", "{ a: 1 }"),
        ("{ f(a: 1): 1 } & { f(a: 2): 2 }", "{ f(a: 1): 1; f(a: 2): 2 }"),
        ("({ a: 1 } | { b: 1 }) & { c: 1 }", "{ a: 1; c: 1 } | { b: 1; c: 1 }"),
        ("{ k: 'a' | 'b' }", "{ k: 'a' } | { k: 'b' }"),
        ("'a' & string & unknown", "'a'"),
        ("(1 & 2) | 3", "3"),
        ("Record<string, 1>", "{ [key: string]: 1 }"),
        ("{ [key: Mode | string]: 1 }", "{ [key: string]: 1 } & Record<Mode, 1>"),
        ("Record<'a' | 'b', 1>", "{ a: 1; b: 1 }"),
        ("Partial<User>", "{ id?: number; name?: string; mail?: string }"),
        ("Partial<User | null>", "Partial<User> | null"),
        ("Required<User>", "{ id: number; name: string; mail: string }"),
        ("Readonly<1[]>", "readonly 1[]"),
        ("Pick<User, 'id'>", "Omit<User, 'name' | 'mail'>"),
        ("{ [K in keyof User]-?: User[K] }", "Required<User>"),
        ("{ readonly [K in 'a']?: K }", "{ readonly a?: 'a' }"),
        ("keyof User", "'id' | 'name' | 'mail'"),
        ("User['id' | 'mail']", "number | string | undefined"),
        ("User[][number]", "User"),
        ("[1, 2][1]", "2"),
        ("(typeof SIZES)[number]", "'s' | 'm'"),
        ("(typeof CODES)[keyof typeof CODES]", "200 | 410"),
        ("typeof CODES.ok", "200"),
        ("Mode", "Mode.Read | Mode.Write"),
        ("`${'a' | 'b'}-${1}`", "'a-1' | 'b-1'"),
        ("Capitalize<'up'> | Uppercase<'up'> | Uncapitalize<'UP'>", "'Up' | 'UP' | 'uP'"),
        ("Exclude<'a' | 'b' | 1, 'a' | number>", "Extract<'b' | 2, string>"),
        ("NonNullable<User | null>", "NoInfer<User>"),
        ("Awaited<ReturnType<typeof make>>", "User"),
        ("Parameters<typeof make>", "[string, number?]"),
        ("InstanceType<typeof Base>", "Base"),
        ("PropertyKey", "string | number | symbol"),
        ("Tagged<1>", "Tagged<2>"),
        ("Grows<1>", "Swells<1>"),
        ("Foreign<1 | 2>", "Foreign<boolean & never | 2 | 1>"),
        ("T extends (infer A)[] ? A : 1", "T extends Array<infer B> ? B : 1"),
        ("import('dep').Foreign", "Foreign"),
        ("globalThis.Date", "Date"),
    ],
)
def test_two_spellings_of_one_type(one, other):
    assert verdicts(one, other) == verdicts(other, one) == (None, None)


@pytest.mark.parametrize(
    ("narrow", "wide"),
    [
        ("'a'", "string"),
        ("-1", "number"),
        ("1n", "bigint"),
        ("true", "boolean"),
        ("string", "string | undefined"),
        ("string", "unknown"),
        ("string", "{}"),
        ("Date", "object"),
        ("Date", "Object"),
        ("`a${string}`", "string | null"),
        ("string & { brand: 1 }", "string"),
        ("T", "T | null"),
        ("T & User", "T"),
        ("Mode", "string"),
        ("Mode.Read", "Mode"),
        ("Level", "number | null"),
        ("Derived", "Base"),
        ("List", "Chain"),
        ("{ a: 1 }", "{ a?: 1 }"),
        ("{ k: 'a'; a: 1 }", "{ k: 'a'; a: 1 } | { k: 'b' }"),
        ("1[]", "readonly 1[]"),
        ("1[]", "(1 | 2)[]"),
        ("1[]", "Iterable<1>"),
        ("[1, 2]", "number[]"),
        ("[1]", "[1, 2?]"),
        ("[1, ...1[]]", "1[]"),
        ("[1]", "readonly [1]"),
        ("[1, ...1[]]", "[1, ...number[]]"),
        ("Map<string, 1>", "ReadonlyMap<string, number>"),
        ("Map<1, 2>", "Iterable<[1, 2]>"),
        ("Promise<1>", "PromiseLike<number>"),
        ("Promise<1>", "Promise<1> | 1"),
        ("Buffer", "Uint8Array"),
        ("URL", "URL | string"),
        ("Error & { code: 1 }", "Error"),
        ("Record<string, 1>", "Record<string, number>"),
        ("Box<1>", "Box<number>"),
        ("Sink<number>", "Sink<1>"),
        ("Foreign", "Foreign | undefined"),
    ],
)
def test_a_parameter_may_widen_and_a_result_may_narrow(narrow, wide):
    assert verdicts(narrow, wide) == (None, None)
    assert verdicts(wide, narrow) == ("breaking", "breaking")


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("string", "number"),
        ("null", "undefined"),
        ("string", "string[]"),
        ("string", "User"),
        ("number", "{ tries?: number }"),
        ("Date", "number"),
        ("Date", "RegExp"),
        ("Set<1>", "1[]"),
        ("Map<string, 1>", "Record<string, 1> & User"),
        ("User", "Promise<User>"),
        ("User", "User[]"),
        ("User", "() => User"),
        ("[1, 2]", "[1]"),
        ("Mode.Read", "'w'"),
        ("Iterable<1>", "AsyncIterable<1>"),
        ("{ a?: 1 }", "{ b?: 1 }"),
        ("T", "string"),
    ],
)
def test_types_that_exclude_each_other(one, other):
    assert verdicts(one, other) == verdicts(other, one) == ("breaking", "breaking")


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Foreign", "Other"),
        ("Foreign", "string"),
        ("Foreign", "User"),
        ("Foreign<1>", "Foreign<2>"),
        ("Foreign & User", "Other & User"),
        ("Partial<Foreign>", "Omit<Foreign & User, 'id'>"),
        ("Keyed<User>", "Keyed<Base>"),
        ("T extends 1 ? 2 : 3", "T extends 1 ? 2 : 4"),
        ("readonly T[] extends 1 ? 2 : 3", "T[] extends 1 ? 2 : 3"),
        ("{ [K in keyof T]: 1 }", "{ [K in keyof T as `a${K}`]?: 1 }"),
        ("Exclude<T, null>", "NonNullable<T>"),
        ("User['age']", "Awaited<T>"),
        ("`a${string}`", "`b${string}`"),
        ("[1, ...2[]]", "[...1[], 2]"),
    ],
)
def test_what_cannot_be_read_is_never_a_break(one, other):
    assert verdicts(one, other) == verdicts(other, one) == ("notice", "notice")


def test_a_type_that_both_gives_and_takes_its_argument_breaks_only_in_what_it_gives():
    assert verdicts("Cell<number>", "Cell<1>") == ("breaking", "breaking")
    assert verdicts("Cell<1>", "Cell<number>") == ("notice", "notice")
