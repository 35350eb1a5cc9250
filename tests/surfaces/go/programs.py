"""Random Go modules, most of which would not compile, and the many ways to write the same one."""

import re

from hypothesis import strategies as st

from tests.surfaces.go.support import MODULE

PATHS = ("lib.go", "sub/a.go", "internal/core/a.go")

_names = st.sampled_from(["A", "B", "c"])
_references = _names | st.sampled_from(["sub.A", "sub.B", "core.A", "core.B", "dep.A"])
_qualifiers = st.sampled_from(["", "sub.", "core."])
_types = st.builds(
    "{}{}".format, st.sampled_from(["", "", "*", "[]"]), _references | st.sampled_from(["int", "error", "struct{}"])
)
_members = st.sampled_from(["M", "N", "m"])
_definitions = st.one_of(
    _types,
    st.builds("= {}".format, _types),
    st.builds("struct{{ {}; {} {} }}".format, _references, _members, _types),
    st.builds("interface{{ {}; {}() {} }}".format, _references, _members, _types),
)
_function = st.builds("func F(a {}) {}".format, _types, _types)
_others = st.one_of(
    st.builds("func (r {}{}) {}() {}".format, st.sampled_from(["", "*"]), _names, _members, _types),
    st.builds("func G[T {}]()".format, _references),
    st.builds("var V = {}F()".format, _qualifiers),
    st.builds("var u, W = 1, {}F".format, _qualifiers),
    st.builds("const K {} = {}".format, _references, st.integers(0, 1)),
)
declarations = st.builds(
    lambda a, b, c, function, rest: [f"type A {a}", f"type B {b}", f"type c {c}", function, *rest],
    *[_definitions] * 3,
    _function,
    st.lists(_others, max_size=4, unique_by=lambda text: re.match(r"func \(.*?\) \w|\w+ \w", text.replace("*", ""))[0]),
)


@st.composite
def edits(draw):
    """The declarations of each file, before and after one of them changes or goes."""
    old = {path: draw(declarations) for path in PATHS}
    path = draw(st.sampled_from(PATHS))
    position = draw(st.integers(0, len(old[path]) - 1))
    edited = list(old[path])
    if position < 3:
        edited[position] = f"type {'ABc'[position]} {draw(_definitions)}"
    elif position == 3:
        edited[position] = draw(_function)
    else:
        del edited[position]
    return old, old | {path: edited}


def plainly(files):
    return {path: "\n".join(lines) for path, lines in files.items()}


_IMPORTS = {"sub": f"{MODULE}/sub", "core": f"{MODULE}/internal/core", "dep": "example.org/dep"}
_GAPS = ["  ", "\t", " /* { ` */ ", '/*"*/']
_LINE_BREAKS = ["\n", " // } '\n", "\n\n\t"]
_MAY_END_A_LINE = {"(", "{", ",", ".", "=", "type", "var", "const"}
_TERMINATORS = ["\n", "\n\n", "; ", ";\n", " // )\n", " /*\n*/ ", "\n\n// func X() {\n"]
_BODIES = ["{}", '{\n\tprint("}")\n}', "{ _ = '{' }", "{\n\t_ = `\nfunc X() {`\n}", "{ { { { { /* } */ } } } } }"]


def written_at_random(path, lines, random):
    """The same file with other spacing, comments, brackets, groups, bodies and names for its imports."""
    aliases = {name: random.choice([name, f"my{name}"]) for name in _IMPORTS if f"{name}." in " ".join(lines)}
    statements = [f"package {['lib', *path.split('/')][-2]}"]
    for name, alias in aliases.items():
        quote = random.choice('"`')
        spec = f"{alias if alias != name else ''} {quote}{_IMPORTS[name]}{quote}"
        statements.append(random.choice(["import {}", "import({})", "import ( // )\n\t{}\n)"]).format(spec))
    statements += (_declaration(line, aliases, random) for line in lines)
    return "".join(statement + random.choice(_TERMINATORS) for statement in statements)


def _declaration(line, aliases, random):
    keyword, _, rest = line.partition(" ")
    if keyword != "func" and random.random() < 0.3:
        line = f"{keyword} ({rest}; )"
    oddness = random.choice([0, 0, 0.3])
    text = ""
    for token, space in re.findall(r"(\w+|\S)( ?)", line):
        if random.random() < oddness:
            space = random.choice(_GAPS + _LINE_BREAKS if token in _MAY_END_A_LINE else _GAPS)
        text += random.choice([";", "\n"]) if token == ";" else aliases.get(token, token)
        text += space
    return f"{text} {random.choice(_BODIES)}" if keyword == "func" else text
