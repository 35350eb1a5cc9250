"""What the standard library's classes offer, asked of the host's own copy."""

import builtins
import sys
import warnings
from functools import cache
from importlib import import_module

# A pull request chooses the names that are looked up, so only modules that do nothing on import are listed.
_SAFE_TO_IMPORT = {
    *("abc", "argparse", "array", "ast", "asyncio", "builtins", "codecs", "collections", "collections.abc"),
    *("concurrent.futures", "configparser", "contextlib", "csv", "datetime", "decimal", "email.message", "enum"),
    *("fractions", "functools", "html.parser", "http.client", "http.cookiejar", "http.cookies", "http.server", "io"),
    *("ipaddress", "itertools", "json", "logging", "logging.handlers", "math", "numbers", "operator", "optparse"),
    *("os", "os.path", "pathlib", "queue", "re", "socket", "socketserver", "string", "subprocess", "textwrap"),
    *("threading", "time", "types", "typing", "unittest", "urllib.error", "urllib.parse", "urllib.request", "uuid"),
    "weakref",
}
_NOT_ON_EVERY_HOST = {
    *("aifc", "annotationlib", "asynchat", "asyncore", "audioop", "cgi", "cgitb", "chunk", "compression", "crypt"),
    *("distutils", "imghdr", "imp", "lib2to3", "mailcap", "msilib", "nis", "nntplib", "ossaudiodev", "pipes", "smtpd"),
    *("sndhdr", "spwd", "sunau", "telnetlib", "typing_extensions", "uu", "xdrlib"),
}
_TYPING_MODULES = ("typing", "typing_extensions")


def is_standard(name: str) -> bool:
    top = name.partition(".")[0]
    return top in sys.stdlib_module_names or top in _NOT_ON_EVERY_HOST


def builtin_name(name: str) -> str:
    return f"builtins.{name}" if hasattr(builtins, name.partition(".")[0]) else name


def typing_name(name: str) -> str | None:
    """`Optional` for `typing.Optional`, for its backport, and for a bare name that nothing defines."""
    module, _, last = name.rpartition(".")
    return last if not module or module in _TYPING_MODULES else None


def standard_names(module: str) -> list[str] | None:
    """What a star import of the module brings, or None if that is unknown."""
    return dir(import_module(module)) if module in _SAFE_TO_IMPORT else None


def standard_object(name: str) -> object | None:
    module, _, last = name.rpartition(".")
    module = "typing" if module in _TYPING_MODULES else module
    if module not in _SAFE_TO_IMPORT:
        return None
    with warnings.catch_warnings(action="ignore"):
        return getattr(import_module(module), last, None)


@cache
def standard_class(name: str) -> type | None:
    found = standard_object(name)
    found = found if isinstance(found, type) else getattr(found, "__origin__", None)
    return found if isinstance(found, type) else None


def is_subclass(child: type, parent: type) -> bool:
    try:
        return issubclass(child, parent)
    except TypeError:  # A protocol that cannot be checked at run time.
        return parent in child.__mro__
