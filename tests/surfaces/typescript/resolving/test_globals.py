from tests.surfaces.typescript.support import edited, edits, manifest

DECLARED = {"package.json": manifest(types="index.d.ts")}
REFERENCE = '/// <reference path="more.d.ts" />\n'


@edits(
    ("export {}; declare global { «function f(): void;→» const __DEV__: «1→2»; }", "globalThis.f removed"),
    (
        {"src/index.ts": "«import './a';→» export {};", "src/a.ts": "export {}; declare global { var a: 1; }"},
        "globalThis.a removed",
    ),
    (
        DECLARED | {"index.d.ts": REFERENCE, "more.d.ts": "declare function f(«→a: 1»): 1;"},
        "globalThis.f parameter-required",
    ),
    (
        {
            "src/index.ts": "import './a'; declare global { interface W { «a: 1→» } }",
            "src/a.ts": "export {}; declare global { interface W { «→a: 1» } }",
        },
    ),
)
def test_global_declarations_count(source, expected):
    assert edited(source) == expected


@edits(
    (
        {"index.d.ts": f"{REFERENCE}declare module 'pkg' {{}}", "more.d.ts": "declare module 'pkg' { «let a;→» }"},
        "a removed",
    ),
    ({"index.d.ts": REFERENCE, "more.d.ts": "declare module 'pkg' { let a; «let b;→» }"}, "b removed"),
    (
        {"index.d.ts": f"«{REFERENCE}→»declare module 'pkg' {{}}", "more.d.ts": "declare module 'pkg' { let a; }"},
        "a removed",
    ),
    (
        {
            "index.d.ts": f"{REFERENCE}declare module 'pkg' {{ «let a;→» }}",
            "more.d.ts": "declare module 'pkg' { «→let a;» }",
        },
    ),
)
def test_an_ambient_module_may_span_files(source, expected):
    assert edited(DECLARED | source) == expected
