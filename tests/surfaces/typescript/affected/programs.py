"""Random packages, each with one edit, and each written plainly or in one of many odd ways.

A statement is a line of tokens with spaces between them. `~` stands where no line may break.
"""

import posixpath
from random import Random

FILES = ("a", "b", "deep/c", "d", "index")
"""Each imports only from those before it."""

_GAPS = (
    " ",
    " ",
    " ",
    "  ",
    "\t",
    " /* from './a' */ ",
    "/**/",
    "\n",
    "\r\n",
    " // export * from './b'\n",
    "\n/**\n * {\n */\n",
)
_GAPS_WITHIN_A_LINE = _GAPS[:7]
_NOISE = ("", "", 'const quote = "import {";', "const tick = `\n/**\n`;", "const slash = /['\"]/;", "// export {\n")
_LEAVES = ("string", "number", "1", "string | number")
_PUNCTUATION = set("{}(),:;*")


def edit_of_a_program(seed, *, is_plain):
    """The old and the new files. One seed gives one program and one edit, whatever the style."""
    random, style = Random(seed), None if is_plain else Random(seed)
    modules = {file: _module(random, file, FILES[:at]) for at, file in enumerate(FILES)}
    old = {f"src/{file}.ts": _written(statements, style) for file, statements in modules.items()}
    file = random.choice(FILES)
    return old, old | {f"src/{file}.ts": _written(_edited(random, modules[file]), style)}


def _name(file):
    return posixpath.basename(file).upper()


def _module(random, file, earlier):
    statements, types = [], [random.choice(_LEAVES)]
    for other in random.sample(earlier, min(len(earlier), 2)):
        path = "./" + posixpath.relpath(other, posixpath.dirname(file) or ".") + random.choice(("", ".js"))
        imports, type_ = _import(random, f"'{path}'", _name(other))
        statements += [imports, _reexport(random, f"'{path}'", _name(other), _name(file))]
        types.append(type_)
    own = _name(file)
    declarations = [
        f"export interface ~ {own} {{ kept ~ : {random.choice(types)} ; more ~ ?: {random.choice(_LEAVES)} }}",
        f"type ~ Hidden{own} = {random.choice(types)}",
        f"export default interface ~ Main{own} {{ inner ~ : Hidden{own} }}",
        f"export declare ~ function take{own} ( value : {random.choice([*types, f'Hidden{own}'])} ) : void",
        f"export declare ~ const first{own} : {random.choice(types)} , second{own} : {random.choice(_LEAVES)}",
    ]
    return [statement for statement in (*statements, *declarations) if statement]


def _import(random, path, name):
    """An import, and a type that it brings."""
    return random.choice(
        [
            (f"import {{ {name} }} from {path}", name),
            (f"import type {{ {name} ~ as ~ Other{name} }} from {path}", f"Other{name}"),
            (f"import {{ type ~ {name} , }} from {path}", name),
            (f"import * as all{name} from {path}", f"all{name}.{name}"),
            (f"import Default{name} from {path}", f"Default{name}"),
            (f"import {{ default as Default{name} }} from {path}", f"Default{name}"),
            (f"import required{name} = require ( {path} )", f"required{name}.{name}"),
            ("", f"import({path}).{name}"),
        ]
    )


def _reexport(random, path, name, own):
    return random.choice(
        [
            "",
            f"export * from {path}",
            f"export * from {path}",
            f"export * as space{name}{own} from {path}",
            f"export {{ take{name} , second{name} as renamed{name}{own} }} from {path}",
            f"export type {{ {name} }} from {path}",
            f"export {{ default as Passed{name}{own} }} from {path}",
            f"import {{ first{name} as local{name} }} from {path} ; export {{ local{name} }}",
        ]
    )


def _edited(random, statements):
    """The statements with one gone, or with another type in one."""
    at = random.randrange(len(statements))
    tokens = statements[at].split(" ")
    leaves = [position for position, token in enumerate(tokens) if token in _LEAVES]
    if leaves:
        tokens[random.choice(leaves)] = "boolean"
    return [*statements[:at], *([" ".join(tokens)] if leaves else []), *statements[at + 1 :]]


def _written(statements, style):
    if style is None:
        return "".join(f"{statement.replace(' ~ ', ' ')};\n" for statement in statements)
    endings = (";", ";\n", " ;\r\n", "\n")
    return "".join(style.choice(_NOISE) + _respelled(one, style) + style.choice(endings) for one in statements)


def _respelled(statement, style):
    tokens = statement.replace("'", style.choice("'\"")).split(" ")
    pieces = []
    for token, following in zip(tokens, [*tokens[1:], ""], strict=True):
        if token == "~":
            continue
        pieces.append(f"({token})" if token in _LEAVES and style.random() < 0.3 else token)
        may_touch = not _PUNCTUATION.isdisjoint((token, following)) and following != "~"
        if following and not (may_touch and style.random() < 0.4):
            pieces.append(style.choice(_GAPS_WITHIN_A_LINE if following == "~" else _GAPS))
    return "".join(pieces)
