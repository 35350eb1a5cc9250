"""Something dynamic makes a notice only of what it could really supply."""

import pytest

from tests.surfaces.python.support import api, changes, in_class

OLD = "def old(a): ...\n"
IMPL = {"_impl.py": "def old(a): ...\ndef strict(a, b): ..."}
INSTALL = """
def install(namespace, table):
 def __getattr__(name):
  if name in table:
   return table[name]
  raise AttributeError(name)
 namespace["__getattr__"] = __getattr__
"""
RELAY = """
def mark(f):
 @functools.wraps(f)
 def wrapper(*args, **kwargs):
  {}
  return f(*args, **kwargs)
 return wrapper
"""


def verdict(old, new):
    """The worst that a change is."""
    impacts = {change.impact for change in changes(old, new)}
    return next((impact for impact in ("breaking", "notice") if impact in impacts), "fine")


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("class C:\n for n in names(): locals()[n] = 1", "breaking"),
        ("for n in names(): locals()[n] = make(n)", "notice"),
        ("for n in ('old', 'other'): globals()[n] = make(n)", "fine"),
        ("for n in ('one', 'other'): globals()[n] = make(n)", "breaking"),
        ("for n in names(): globals()['get_' + n] = make(n)", "breaking"),
        ("for n in names(): globals()['o%s' % n] = make(n)", "notice"),
        ("for n in 'ld k'.split(): globals()[f'o{n}'] = make(n)", "fine"),
        ("globals().update(other=1)", "breaking"),
        ("globals().update(dict(old=make()))", "fine"),
        ("globals().update(load())", "notice"),
        ("setattr(sys.modules[__name__], 'old', make())", "fine"),
        ("sys.modules[__name__].other = 1", "breaking"),
        ("sys.modules[__name__].__class__ = dep.Lazy", "notice"),
        ("class _M(dep.Module):\n def other(self): ...\nsys.modules[__name__].__class__ = _M", "breaking"),
        ("def _add(name):\n globals()[name] = make()\n_add('old')", "fine"),
        ("def _add(name):\n globals()[name] = make()\n_add('other')", "breaking"),
        ("def _never_called(name):\n globals()[name] = make()", "breaking"),
        ("@enum.global_enum\nclass E(Enum):\n other = 1", "breaking"),
        ("from json import *", "breaking"),
        ("from dep import *", "notice"),
    ],
)
def test_a_name_is_removed_beside_computed_ones(source, expected):
    assert verdict(OLD, source) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("from . import _impl, _lazy\n_lazy.install(globals(), {'old': _impl.old})", "fine"),
        ("from . import _impl, _lazy\n_lazy.install(globals(), {'old': _impl.strict})", "breaking"),
        ("from . import _impl, _lazy\n_lazy.install(globals(), {'other': _impl.old})", "breaking"),
        ("__getattr__ = dep.attach(__name__, {'_impl': ['old']})", "fine"),
        ("__getattr__ = dep.attach(__name__, {'_impl': ['strict']})", "breaking"),
        ("_NAMES = {'_impl': ['old']}\nsys.modules[__name__] = dep.Lazy(__name__, _NAMES)", "fine"),
        ("__getattr__ = dep.attach(__name__)", "notice"),
    ],
)
def test_a_name_moves_into_a_table_that_a_function_installs(source, expected):
    files = IMPL | {"_lazy.py": INSTALL}
    assert verdict(files | {"__init__.py": OLD}, {"__init__.py": source}) == expected


def test_a_hook_that_is_told_no_names_serves_the_stub():
    hook = "__getattr__, __dir__, __all__ = dep.attach_stub(__name__, __file__)"
    old = IMPL | {"__init__.py": hook, "__init__.pyi": "from ._impl import old, strict"}
    assert verdict(old, {"__init__.pyi": "from ._impl import strict, old"}) == "fine"
    assert verdict(old, {"__init__.pyi": "from ._impl import strict"}) == "breaking"


@pytest.mark.parametrize(
    "body",
    [
        "sys.modules[f.__module__].__all__.append(f.__name__)",
        "f.__globals__['__all__'].append(f.__name__)",
        "names = vars(sys.modules[f.__module__]).setdefault('__all__', [])\n names.append(f.__name__)",
    ],
)
def test_a_decorator_of_another_module_fills_the_list(body):
    export = f"def export(f):\n {body}\n return f"
    start = "from ._util import export\n__all__ = []\n"
    old = {"_util.py": export, "__init__.py": f"{start}@export\n{OLD}def helper(): ..."}
    assert verdict(old, {"__init__.py": f"{start}@export\n{OLD}"}) == "fine"
    assert verdict(old, {"__init__.py": f"{start}def helper(): ..."}) == "breaking"


@pytest.mark.parametrize(
    ("decorator", "use", "expected"),
    [
        ("def mark(f):\n f.marked = True\n return f\n", "@mark", "breaking"),
        ("def mark(text):\n def apply(f):\n  return cast(T, f)\n return apply\n", "@mark('a')", "breaking"),
        (RELAY.format("log(len(args), kwargs.get('a'))"), "@mark", "breaking"),
        (RELAY.format("kwargs.pop('a', None)"), "@mark", "notice"),
        ("def mark(f):\n f = adapt(f)\n return f\n", "@mark", "notice"),
        ("def mark(f):\n def wrapper(a=None):\n  return f()\n return wrapper\n", "@mark", "notice"),
        ("", "@dep.mark", "notice"),
    ],
)
def test_a_parameter_goes_as_a_decorator_arrives(decorator, use, expected):
    assert verdict(f"{decorator}def f(a=1): ...", f"{decorator}{use}\ndef f(): ...") == expected


def test_a_decorator_that_left_accepts_no_old_call():
    assert verdict("@dep.mark\ndef f(a=1): ...", "def f(): ...") == "breaking"


@pytest.mark.parametrize(("body", "expected"), [("cls.tag = 1", "breaking"), ("fill(cls)", "notice")])
def test_a_method_goes_as_a_class_decorator_arrives(body, expected):
    mark = f"def mark(cls):\n {body}\n return cls\n"
    assert verdict(mark + in_class("def m(self): ..."), f"{mark}@mark\n{in_class()}") == expected


@pytest.mark.parametrize(
    ("callee", "call", "new", "expected"),
    [
        ("def _send(to, retry=1): ...", "_send(**options)", "to, **options", "notice"),
        ("def _send(retry=1): ...", "_send(**options)", "to, **options", "breaking"),
        ("def _send(to): ...", "_send('home', **options)", "to, **options", "breaking"),
        ("def _end(to): ...\ndef _send(**more): _end(**more)", "_send(**options)", "to, **options", "notice"),
        ("def _send(**more): dep.send(**more)", "_send(**options)", "to, **options", "notice"),
        ("def _send(retry=1, wait=0): ...", "_send(**options)", "retry=1", "breaking"),
        ("def _send(retry=1, wait=0): ...", "_send(**options)", "retry=1, wait=0", "notice"),
        ("", "dep.send(**options)", "retry=1", "notice"),
    ],
)
def test_options_that_were_handed_on_are_spelled_out(callee, call, new, expected):
    body = "_send(to, **options)" if "**" in new else "..."
    assert verdict(f"{callee}\ndef f(**options): {call}", f"{callee}\ndef f({new}): {body}") == expected


@pytest.mark.parametrize("call", ["super().m(**options)", "self.other(**options)"])
def test_options_are_followed_into_methods(call):
    header = "class _B:\n def m(self, retry=1): ...\n def other(self, retry=1): ...\nclass C(_B)"
    old = in_class(f"def m(self, **options): {call}", header=header)
    assert verdict(old, in_class("def m(self, to, **options): self.other(to, **options)", header=header)) == "breaking"


@pytest.mark.parametrize(
    "body",
    [
        "size = size or {}",
        "self.size = {} if size is None else size",
        "if size is None:\n  size = {}",
        "if size is not None:\n  self.size = size\n else:\n  self.size = {}",
        "if size is not None:\n  self.size = size\nsize = {}",
    ],
)
@pytest.mark.parametrize(("value", "is_break"), [(10, False), (20, True)])
def test_a_default_becomes_none_and_the_body_puts_a_value_back(body, value, is_break):
    new = in_class(f"def m(self, size=None):\n {body.format(value)}")
    assert (verdict(in_class("def m(self, size=10): ..."), new) == "breaking") is is_break


@pytest.mark.parametrize(
    ("base", "method", "expected"),
    [
        ("dict", "def get(self, key, default=None, /): ...", "fine"),
        ("dict", "def get(self, key, default=None, cast=None): ...", "breaking"),
        ("logging.Handler", "def flush(self): ...", "fine"),
        ("logging.Handler", "def rotate(self): ...", "breaking"),
        ("dep.Base", "def rotate(self): ...", "notice"),
    ],
)
def test_a_method_goes_from_a_class_with_an_outside_base(base, method, expected):
    header = f"class C({base})"
    assert verdict(in_class(method, header=header), in_class(header=header)) == expected


@pytest.mark.parametrize(("body", "is_break"), [("def __set__(self, *_): raise AttributeError", False), ("pass", True)])
def test_a_class_variable_becomes_a_read_only_property(body, is_break):
    header = f"class _Field:\n {body}\nclass C"
    new = in_class("@property\ndef size(self): ...", header=header)
    assert (verdict(in_class("size = _Field()", header=header), new) == "breaking") is is_break


def test_a_submodule_that_is_now_loaded_on_demand_is_no_addition():
    hook = "def __getattr__(name):\n if name in {'pages'}:\n  return load(name)\n raise AttributeError(name)"
    assert not changes({"__init__.py": "from . import pages", "pages.py": OLD}, {"__init__.py": hook})


def test_a_listed_name_does_not_arrive_with_a_hook():
    assert not changes("__all__ = ['__doc__']", "__all__ = ['__doc__']\n__getattr__ = dep.make(__name__)")


def test_a_stub_gives_its_type_to_a_name_that_a_hook_computes():
    hook = "def __getattr__(name):\n if name == 'size':\n  return measure()\n raise AttributeError(name)"
    assert api({"__init__.py": hook, "__init__.pyi": "size: int"}).find("lib.size").signature == "size: int"
