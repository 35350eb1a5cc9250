"""What the library only receives may widen, and what it only returns may narrow."""

import pytest

from tests.surfaces.typescript.support import edited, edits

TAKES = "export declare function take(a: T): void;"
GIVES = "export declare function give(): T;"


@pytest.mark.parametrize(
    ("edit", "received", "returned", "both", "unused"),
    [
        (
            "interface T { a: 1«→; b: 1» }",
            "T.b member-required",
            "T.b added",
            "T.b member-required",
            "T.b member-required",
        ),
        ("interface T { a«?→»: 1 }", "T.a member-required", None, "T.a member-required", "T.a member-required"),
        ("interface T { a«→?»: 1 }", "T.a extended", "T.a type-changed", "T.a type-changed", "T.a type-changed"),
        ("interface T { a: 1«→ | 2» }", "T.a extended", "T.a type-changed", "T.a type-changed", "T.a type-changed"),
        ("interface T { a?: 1«→ | 2» }", "T.a extended", "T.a type-changed", "T.a undecided", "T.a undecided"),
        ("interface T { a: 1« | 2→» }", "T.a type-changed", None, "T.a type-changed", "T.a type-changed"),
        ("interface T { a: 1«; b?: 1→» }", "T.b removed", "T.b removed", "T.b removed", "T.b removed"),
        ("interface T { «→readonly »a: 1 }", "T.a undecided", *["T.a made-read-only"] * 3),
        ("type T = 1«→ | 2»;", "T extended", "T type-changed", "T type-changed", "T undecided"),
        ("type T = 1« | 2→»;", "T type-changed", None, "T type-changed", "T type-changed"),
        ("type T = (a: 1«→, b: 1») => void;", "T extended", "T parameter-required", "T undecided", "T undecided"),
        ("type T = (a: 1«→ | 2») => void;", "T type-changed", "T extended", "T type-changed", "T type-changed"),
        ("interface T { f(a: 1«→ | 2»): void }", "T.f type-changed", "T.f extended", "T.f undecided", "T.f undecided"),
        ("interface T { f(«→a?: 1»): void }", "T.f extended", "T.f extended", "T.f extended", "T.f extended"),
    ],
)
def test_one_edit_in_each_position(edit, received, returned, both, unused):
    for uses, expected in ((TAKES, received), (GIVES, returned), (TAKES + GIVES, both), ("", unused)):
        assert edited(f"export {edit} {uses}") == ([expected] if expected else [])


WIDENED = "export type T = 1«→ | 2»;"
GROWN = "export interface T { a: 1«→; b: 1» }"


@edits(
    (WIDENED + "export declare function f(cb: (a: T) => void): void;", "T type-changed"),
    (WIDENED + "export declare function f(cb: () => Promise<T[]>): void;", "T extended"),
    (WIDENED + "interface O { t: T } export declare function f(o: O): void;", "T extended"),
    (WIDENED + "type On<A> = (a: A) => void; export declare function f(on: On<T>): void;", "T type-changed"),
    (WIDENED + "export declare function f<A extends T>(a: A): void;", "T extended"),
    (
        WIDENED + "export declare class C { set(a: T): void; private t: T } export declare const f: (c: C) => 1;",
        "T extended",
    ),
    (WIDENED + "class C { t: T = 1 } export declare function f(c: typeof C): void;", "T type-changed"),
    (WIDENED + "export abstract class C { abstract on(a: T): void }", "T type-changed"),
    (WIDENED + "import type { Box } from 'dep'; export declare function f(): Box<T>;", "T undecided"),
    (WIDENED + "export interface O { t?: T } export declare function echo(o: O): O;", "T undecided"),
    (WIDENED + "export interface S { set(t: T): void } export declare function echo(s: S): S;", "T undecided"),
    (WIDENED + TAKES + "«→export declare function give(): T;»", "T extended", "give added"),
    (GROWN + "const C = context<{ t: T }>(); export const useT = () => use(C).t;", "T.b added"),
    (GROWN + "export type U = T[]; const hidden: U = [];", "T.b added"),
    (GROWN + "export type U = T[];", "T.b member-required"),
    (GROWN + "export declare function f(a: Partial<T>): void;", "T.b added"),
    (GROWN + "export declare function f(a: keyof T): void;", "T.b added"),
    (GROWN + "export interface U extends T {} export declare function f(u: U): void;", "T.b member-required"),
    (GROWN + "export type On = (a: T) => void; export declare function echo(on: On): On;", "T.b added"),
)
def test_a_position_is_followed_through_other_types(source, expected):
    assert edited(source) == expected


@edits(
    ("export interface T { [brand]: 1«→; b: 1» } declare const brand: unique symbol;" + TAKES, "T.b added"),
    ("export interface T { a: 1«→; b: 1» } export declare const T: new () => T;" + TAKES, "T.b added"),
    ("class C {} export interface T extends C { «→b: 1» }" + TAKES, "T.b added"),
    ("export interface T { a(): 1; b(): 1; c(): 1; d(): 1; e(): 1«→; f(): 1» }" + TAKES + GIVES, "T.f added"),
    ("export interface T { a(): 1; b(): 1; c(): 1; d(): 1; e(): 1«→; f(): 1» }" + TAKES, "T.f member-required"),
    ("class T { a = 1«→; b = 1» }" + TAKES + GIVES, "give extended"),
    ("interface T { f(): 1« | 2→» }" + TAKES + GIVES, "take undecided"),
    ("interface T { a: 1«→; b: 1» }" + TAKES + GIVES, "give extended", "take parameter-type-changed"),
)
def test_callers_do_not_build_what_only_the_library_can_make(source, expected):
    assert edited(source) == expected


REACT = "import React, { type FC } from 'react';"


@edits(
    (REACT + GROWN + "export const View: React.FC<T> = () => null;", "T.b member-required"),
    (REACT + "interface T { a«?→»: 1 } export const View: FC<T> = () => null;", "View parameter-type-changed"),
    (REACT + "interface T { a: 1«→; b?: 1» } export const View: FC<T> = () => null;", "View extended"),
    (REACT + GROWN + "export const View = React.forwardRef<Element, T>(render);", "T.b member-required"),
    (REACT + "export const View: «React.→»FC<{ a: 1 }> = () => null;",),
    ("import type { FC } from 'dep';" + GROWN + "export declare const View: FC<T>;", "T.b added"),
)
def test_a_react_component_receives_its_props(source, expected):
    assert edited(source) == expected
