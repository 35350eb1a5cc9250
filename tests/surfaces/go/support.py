"""Go modules from a line or two of source."""

import re

from tests.surfaces import support

MODULE = "example.com/lib"
GO_MOD = f"module {MODULE}\n\ngo 1.22\n"

_KNOWN_IMPORTS = {
    **{name: name for name in ("bytes", "cmp", "context", "errors", "fmt", "io", "os", "sync", "time", "unsafe")},
    "fs": "io/fs",
    "http": "net/http",
    "dep": "example.org/dep",
    "other": "example.org/other",
    "core": f"{MODULE}/internal/core",
    "sub": f"{MODULE}/sub",
}


def module(source):
    """From the body of one file, or bodies by path. Package clauses and well-known imports are filled in."""
    files = {"lib.go": source} if isinstance(source, str) else source
    completed = {path: _complete(path, text) for path, text in files.items()}
    return {path: text for path, text in ({"go.mod": GO_MOD} | completed).items() if text is not None}


def _complete(path, text):
    if not path.endswith(".go") or not isinstance(text, str) or re.search(r"^package ", text, re.MULTILINE):
        return text
    constraint, body = re.fullmatch(r"(//go:build .*?\n|)(.*)", text, re.DOTALL).groups()
    name = ["lib", *path.split("/")][-2]
    used = [] if "import " in body else [target for word, target in _KNOWN_IMPORTS.items() if f"{word}." in body]
    imports = "".join(f'; import "{target}"' for target in used)
    return f"{constraint and constraint + chr(10)}package {name}{imports}\n{body}\n"


def changes(old, new):
    return support.compare("go", module(old), module(new))


def rows(old, new):
    """The changes as `Symbol kind`, with the module's path left out."""
    return ", ".join(sorted(f"{short(change.symbol)} {change.kind}" for change in changes(old, new)))


def short(symbol):
    return symbol.removeprefix(MODULE)[1:] or "lib" if symbol.startswith(MODULE) else symbol


def api(source, **settings):
    return support.api_of("go", module(source), **settings)
