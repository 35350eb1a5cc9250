"""The same changes in every language give the policy the same facts."""

import pytest

from semver_bot._languages.registry import LANGUAGES
from semver_bot._model import last_name
from tests.surfaces.support import compare

PYTHON = {
    "plain": "def Open(host): ...",
    "absent": "",
    "hidden": "def _Open(host): ...",
    "deprecated": "from warnings import deprecated\n@deprecated('Use Dial.')\ndef Open(host): ...",
    "moved": "from lib._moved import Open as Open",
    "with a parameter more": "def Open(host, token): ...",
    "an interface": "import abc\nclass Store(abc.ABC):\n    @abc.abstractmethod\n    def Get(self): ...",
    "a wider interface": (
        "import abc\nclass Store(abc.ABC):\n    @abc.abstractmethod\n    def Get(self): ...\n"
        "    @abc.abstractmethod\n    def Put(self): ..."
    ),
}
GO = {
    "plain": "func Open(host string) {}",
    "absent": "",
    "hidden": "func open(host string) {}",
    "deprecated": "// Deprecated: Use Dial.\nfunc Open(host string) {}",
    "moved": "",
    "with a parameter more": "func Open(host string, token string) {}",
    "an interface": "type Store interface{ Get() }",
    "a wider interface": "type Store interface {\n\tGet()\n\tPut()\n}",
}
TYPESCRIPT = {
    "plain": "export function Open(host: string): void {}",
    "absent": "",
    "hidden": "function Open(host: string): void {}",
    "deprecated": "/** @deprecated Use Dial. */\nexport function Open(host: string): void {}",
    "moved": "export { Open } from './moved';",
    "with a parameter more": "export function Open(host: string, token: string): void {}",
    "an interface": "export interface Store { Get(): void }\nexport function use(s: Store) {}",
    "a wider interface": "export interface Store { Get(): void; Put(): void }\nexport function use(s: Store) {}",
}


def python_package(form):
    moved = {"lib/_moved.py": PYTHON["plain"]} if form == "moved" else {}
    return {"pyproject.toml": "[project]\nname = 'lib'", "lib/__init__.py": f"Kept = 1\n{PYTHON[form]}\n", **moved}


def go_package(form):
    moved = {"moved.go": f"package lib\n{GO['plain']}\n"} if form == "moved" else {}
    return {"go.mod": "module example.com/lib\n", "lib.go": f"package lib\nconst Kept = 1\n{GO[form]}\n", **moved}


def typescript_package(form):
    moved = {"src/moved.ts": TYPESCRIPT["plain"]} if form == "moved" else {}
    manifest = '{"name": "lib", "main": "src/index.ts"}'
    return {"package.json": manifest, "src/index.ts": f"export const Kept = 1;\n{TYPESCRIPT[form]}\n", **moved}


PACKAGES = {"python": python_package, "go": go_package, "typescript": typescript_package}


def test_no_language_is_left_out():
    assert set(PACKAGES) == {language.surface for language in LANGUAGES}


@pytest.mark.parametrize("language", PACKAGES)
@pytest.mark.parametrize(
    ("old", "new", "facts"),
    [
        ("absent", "plain", [("Open", "function", "arrived", "addition", False)]),
        ("plain", "absent", [("Open", "function", "left", "breaking", False)]),
        ("plain", "hidden", [("Open", "function", "left", "breaking", False)]),
        ("plain", "deprecated", [("Open", "function", "changed", "deprecation", False)]),
        ("plain", "moved", []),
        ("plain", "with a parameter more", [("Open", "function", "changed", "breaking", False)]),
        ("an interface", "a wider interface", [("Put", "member", "arrived", "breaking", True)]),
    ],
)
def test_a_change_is_told_alike(language, old, new, facts):
    findings = compare(language, PACKAGES[language](old), PACKAGES[language](new))
    told = [(last_name(f.symbol), f.sort, f.event, f.impact, f.only_implementers) for f in findings]
    assert told == facts
