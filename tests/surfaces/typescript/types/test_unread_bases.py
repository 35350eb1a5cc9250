from tests.surfaces.typescript.support import edited, edits

STREAM = "import { Readable } from 'node:stream';"
DEPENDENCY = "import { Base } from 'dep';"


@edits(
    ("export interface O extends RequestInit { «retries?: 1→» }", "O.retries removed"),
    ("export interface O extends RequestInit { «method?: 'GET'→» }", "O.method undecided"),
    ("export type O = Partial<RequestInit> & { a: 1; «retries?: 1→» };", "O.retries removed"),
    ("export interface O extends Omit<RequestInit, 'body'> { «body?: 1→» }", "O.body removed"),
    ("export class C extends HTMLDivElement { «open() {} append() {}→» }", "C.open removed", "C.append undecided"),
    (
        "export class E extends Error { «static from() {} static isError() {}→» }",
        "E.from removed",
        "E.isError undecided",
    ),
    ("export class E extends Event { «static from() {}→» }", "E.from removed"),
    (f"{STREAM} export class C extends Readable {{ «peek() {{}} on() {{}}→» }}", "C.peek removed", "C.on undecided"),
    ("import Emitter = require('events'); export class C extends Emitter { «peek() {}→» }", "C.peek removed"),
)
def test_a_standard_base_supplies_only_its_own_members(source, expected):
    assert edited(source) == expected


@edits(
    (f"{DEPENDENCY} export interface O extends Base {{ «a?: 1→» }}", "O.a undecided"),
    (f"{DEPENDENCY} export interface O extends Omit<Base, 'a'> {{ «a?: 1; b?: 1→» }}", "O.a removed", "O.b undecided"),
    (f"{DEPENDENCY} export interface O extends Pick<Base, 'a'> {{ «a?: 1; b?: 1→» }}", "O.a undecided", "O.b removed"),
    (f"{DEPENDENCY} export interface O extends Pick<Base, keyof Base> {{ «a?: 1→» }}", "O.a undecided"),
    ("export interface O extends DeclaredElsewhere { «a?: 1→» }", "O.a undecided"),
)
def test_a_dependency_supplies_what_is_not_ruled_out(source, expected):
    assert edited(source) == expected
