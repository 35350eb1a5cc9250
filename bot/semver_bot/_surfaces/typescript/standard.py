"""What is known of the standard library, Node and React, whose declarations are not at hand."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


NODE_MODULES = _words(
    "assert async_hooks buffer bun child_process cluster console constants crypto dgram diagnostics_channel dns domain "
    "events fs http http2 https inspector module net os path perf_hooks process punycode querystring readline repl "
    "stream string_decoder timers tls trace_events tty url util v8 vm wasi worker_threads zlib"
)

JSX_MODULES = _words("react preact preact/compat")
COMPONENTS = _words("FC VFC FunctionComponent FunctionalComponent ForwardRefExoticComponent NamedExoticComponent")

_ERRORS = ("AggregateError", "EvalError", "RangeError", "ReferenceError", "SyntaxError", "TypeError", "URIError")
_TYPED_ARRAYS = ("Uint8Array", "Uint16Array", "Uint32Array", "Int8Array", "Int16Array", "Int32Array", "Float32Array")
_LEAVES = (
    "Iterable AsyncIterable Iterator AsyncIterator ArrayLike PromiseLike Error Date RegExp URL URLSearchParams Headers "
    "Request Response Blob FormData ArrayBuffer ArrayBufferView ReadableStream WritableStream AbortController "
    "EventTarget Event WeakMap WeakSet"
)

SUPERTYPES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_LEAVES.split(), ()),
    **dict.fromkeys(_ERRORS, ("Error",)),
    **dict.fromkeys((*_TYPED_ARRAYS, "Float64Array"), ("ArrayBufferView", "ArrayLike", "Iterable")),
    "Buffer": ("Uint8Array", "ArrayBufferView", "ArrayLike", "Iterable"),
    "DataView": ("ArrayBufferView",),
    "File": ("Blob",),
    "AbortSignal": ("EventTarget",),
    "Node": ("EventTarget",),
    "Element": ("Node", "EventTarget"),
    "HTMLElement": ("Element", "Node", "EventTarget"),
    "Array": ("ReadonlyArray", "ArrayLike", "Iterable"),
    "ReadonlyArray": ("ArrayLike", "Iterable"),
    "Set": ("ReadonlySet", "Iterable"),
    "ReadonlySet": ("Iterable",),
    "Map": ("ReadonlyMap", "Iterable"),
    "ReadonlyMap": ("Iterable",),
    "Promise": ("PromiseLike",),
    "IterableIterator": ("Iterable", "Iterator"),
    "Generator": ("IterableIterator", "Iterable", "Iterator"),
    "AsyncIterableIterator": ("AsyncIterable", "AsyncIterator"),
    "AsyncGenerator": ("AsyncIterableIterator", "AsyncIterable", "AsyncIterator"),
}
"""Global object types. One fits another here only if that is among its supertypes, or is `STRUCTURAL`."""

STRUCTURAL = _words(
    "Iterable AsyncIterable Iterator AsyncIterator IterableIterator AsyncIterableIterator ArrayLike PromiseLike Error "
    "ArrayBuffer ArrayBufferView WeakMap WeakSet EventTarget"
) | frozenset(_ERRORS)
"""Those that are small enough for another type to fit by its members alone."""

CONTAINERS = frozenset(
    name for name in SUPERTYPES if any(w in name for w in ("Iter", "Gener", "Promise", "Set", "Map"))
) | {
    "Array",
    "ReadonlyArray",
    "ArrayLike",
    "ReadableStream",
}
"""Those that give out what their type arguments name."""

OBJECT_MEMBERS = _words("constructor hasOwnProperty isPrototypeOf toLocaleString toString valueOf")
_ITERATION = "entries forEach keys values [Symbol.iterator] [Symbol.toStringTag] "
_SEQUENCE = "at concat includes indexOf lastIndexOf length slice [number] "
_ARRAY = _words(
    f"{_ITERATION}{_SEQUENCE}copyWithin every fill filter find findIndex findLast findLastIndex flat flatMap join map "
    "pop push reduce reduceRight reverse shift some sort splice toReversed toSorted toSpliced unshift with"
)
_TARGET = "addEventListener dispatchEvent removeEventListener"

MEMBERS: dict[str, frozenset[str]] = {
    **dict.fromkeys(("Error", *_ERRORS), _words("cause errors message name stack captureStackTrace stackTraceLimit")),
    **dict.fromkeys(("Promise", "PromiseLike"), _words("then catch finally [Symbol.toStringTag]")),
    **dict.fromkeys(("Array", "ReadonlyArray"), _ARRAY),
    **dict.fromkeys(("Map", "ReadonlyMap"), _words(f"{_ITERATION}clear delete get has set size")),
    **dict.fromkeys(("Set", "ReadonlySet"), _words(f"{_ITERATION}add clear delete has size")),
    "Iterable": _words("[Symbol.iterator]"),
    "AsyncIterable": _words("[Symbol.asyncIterator]"),
    "EventTarget": _words(_TARGET),
    "Function": _words("apply bind call length name prototype ()"),
    "string": _words(
        f"{_SEQUENCE}charAt charCodeAt codePointAt endsWith localeCompare match matchAll normalize padEnd padStart "
        "repeat replace replaceAll search split startsWith substring toLowerCase toUpperCase trim trimEnd trimStart "
        "[Symbol.iterator]"
    ),
    "number": _words("toExponential toFixed toPrecision"),
    "symbol": _words("description"),
    "bigint": frozenset(),
    "boolean": frozenset(),
}
"""All that these types have, beside what every object has."""
