"""What the standard library's classes offer, asked of the host's own copy."""

import builtins
import inspect
import sys
import warnings
from functools import cache
from importlib import import_module
from types import FunctionType, MethodDescriptorType, ModuleType

# A pull request chooses the names that are looked up, so only modules that do nothing on import are listed.
_SAFE_TO_IMPORT = {
    *("abc", "argparse", "array", "ast", "asyncio", "base64", "bdb", "binascii", "bisect", "builtins", "bz2"),
    *("calendar", "cmath", "cmd", "code", "codecs", "collections", "collections.abc", "concurrent.futures"),
    *("configparser", "contextlib", "contextvars", "copy", "csv", "ctypes", "dataclasses", "datetime", "decimal"),
    *("difflib", "doctest", "email.errors", "email.generator", "email.header", "email.message", "email.mime.base"),
    *("email.mime.multipart", "email.mime.text", "email.parser", "email.policy", "enum", "errno", "fileinput"),
    *("fnmatch", "fractions", "ftplib", "functools", "gettext", "glob", "graphlib", "gzip", "hashlib", "heapq", "hmac"),
    *("html", "html.parser", "http", "http.client", "http.cookiejar", "http.cookies", "http.server", "imaplib"),
    *("importlib.abc", "importlib.machinery", "importlib.metadata", "inspect", "io", "ipaddress", "itertools", "json"),
    *("json.decoder", "json.encoder", "locale", "logging", "logging.config", "logging.handlers", "lzma", "mailbox"),
    *("math", "mimetypes", "mmap", "multiprocessing", "multiprocessing.managers", "multiprocessing.pool"),
    *("multiprocessing.queues", "netrc", "numbers", "operator", "optparse", "os", "os.path", "pathlib", "pickle"),
    *("poplib", "pprint", "queue", "random", "re", "reprlib", "sched", "select", "selectors", "shelve", "shlex"),
    *("shutil", "signal", "smtplib", "socket", "socketserver", "sqlite3", "ssl", "stat", "statistics", "string"),
    *("struct", "subprocess", "tarfile", "tempfile", "textwrap", "threading", "time", "timeit", "token", "tokenize"),
    *("traceback", "types", "typing", "unicodedata", "unittest", "unittest.case", "unittest.mock", "urllib.error"),
    *("urllib.parse", "urllib.request", "urllib.robotparser", "uuid", "warnings", "weakref", "wsgiref.handlers"),
    *("wsgiref.headers", "wsgiref.simple_server", "xml.dom", "xml.dom.minidom", "xml.etree.ElementTree", "xml.sax"),
    *("xml.sax.handler", "xml.sax.saxutils", "xml.sax.xmlreader", "xmlrpc.client", "xmlrpc.server", "zipfile"),
    *("zlib", "zoneinfo"),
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


def _imported(module: str) -> ModuleType | None:
    if module not in _SAFE_TO_IMPORT:
        return None
    try:
        return import_module(module)
    except ImportError:  # Python can be built without `ssl`, `sqlite3` and others.
        return None


def standard_names(module: str) -> list[str] | None:
    """What a star import of the module brings, or None if that is unknown."""
    found = _imported(module)
    return None if found is None else dir(found)


def standard_object(name: str) -> object | None:
    module, _, last = name.rpartition(".")
    found = _imported("typing" if module in _TYPING_MODULES else module)
    with warnings.catch_warnings(action="ignore"):
        return getattr(found, last, None) if found else None


def standard_parameters(cls: str, method: str) -> list[inspect.Parameter] | None:
    """The parameters of a plain method, less `self`. None for any other member, and where Python does not tell."""
    function = inspect.getattr_static(standard_class(cls), method, None)
    if not isinstance(function, FunctionType | MethodDescriptorType):
        return None
    try:
        return list(inspect.signature(function).parameters.values())[1:]
    except ValueError:
        return None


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
