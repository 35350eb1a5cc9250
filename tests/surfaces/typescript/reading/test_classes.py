import pytest

from tests.surfaces.typescript.support import edited, edits, names, script

BASE = "function B() {} B.prototype.base = function () {}; function C() {}"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("class C { constructor() { this.a = 1; this._b = 2; } m() { this.c = 3; } }", "a c constructor m"),
        ("class C { m() { return function () { this.other = 1; }; } }", "constructor m"),
        ("function C() { this.a = 1; } C.prototype.m = function () { this.b = 1; };", "a b constructor m"),
        ("function C() { this.a = 1; }", "a constructor"),
        ("var C = function () { this.a = 1; };", "a constructor"),
        ("function C() { return this.a; }", ""),
        ("function C() {} C.prototype = { constructor: C, m() {} };", "constructor m"),
        ("function C() {} var proto = C.prototype; proto.m = function () {};", "constructor m"),
        ("function C() {} Object.assign(C.prototype, { m() {} });", "constructor m"),
        ("class C {} Object.defineProperty(C.prototype, 'size', { get() {} });", "constructor size"),
    ],
)
def test_the_members_that_javascript_gives_a_class(source, expected):
    assert names(script(f"{source} exports.C = C;")) == ["C", *(f"C.{name}" for name in expected.split())]


@pytest.mark.parametrize(
    "inheritance",
    [
        "util.inherits(C, B);",
        "Object.setPrototypeOf(C.prototype, B.prototype);",
        "C.prototype = Object.create(B.prototype);",
        "C.prototype = new B();",
    ],
)
def test_a_prototype_inherits(inheritance):
    source = f"{BASE} {inheritance} «C.prototype.base = C.prototype.own = function () {{}};→» exports.C = C;"
    assert edited(script(source)) == ["C.own removed"]


@edits(
    ("«function C() {} C.prototype.m = function () {};→class C { m() {} }» exports.C = C;",),
    (
        "«function C() { if (!(this instanceof C)) return new C(); } C.prototype.m = function () {};"
        "→class C { m() {} }» exports.C = C;",
        "C kind-changed",
    ),
    ("function C() { this.a = 1; } «→C.prototype.m = function () {};» exports.C = C;", "C.m added"),
    ("exports.C = class { constructor(o) { «this.a = o.a→Object.assign(this, o)»; } };", "C.a undecided"),
    ("exports.C = class { constructor() { «this.a = 1;→» watch(this); } };", "C.a removed"),
)
def test_changes_to_a_class(source, expected):
    assert edited(script(source)) == expected


def test_another_file_may_add_to_a_prototype():
    source = "class C { «m() {}→» } exports.C = C; require('./mixin');"
    assert edited(script(source, mixin="«→C.prototype.m = function () {};»")) == ["C.m undecided"]


def test_the_properties_that_javascript_assigns_to_a_function():
    source = (
        "function f() {}\nf.sync = function () {};\nf.sync = 1;\nf._own = 1;\nObject.defineProperty(f, 'size', {});"
    )
    assert names(script(f"{source}\nexports.f = f;")) == ["f", "f.size", "f.sync"]
