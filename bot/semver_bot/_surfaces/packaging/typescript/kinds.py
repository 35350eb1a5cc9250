"""The kinds of change to how an npm package is shipped. Each example is a `package.json` beside `src/index.ts`."""

from semver_bot._surfaces.kind import Kind

CONDITION_LOST = Kind(
    "condition-lost",
    "breaking",
    "No condition of the entry point answers `import`, or `require`, any more.",
    '{"name": "lib", "exports": {"import": "./dist/index.mjs", "require": "./dist/index.cjs"}}',
    '{"name": "lib", "exports": {"import": "./dist/index.mjs"}}',
    "Keep the condition, or add a `default` that serves it.",
)
TYPES_LOST = Kind(
    "types-lost",
    "breaking",
    "The compiler no longer finds the entry point's declarations, so a strict caller stops type-checking.",
    '{"name": "lib", "exports": {"types": "./dist/index.d.ts", "import": "./dist/index.mjs"}}',
    '{"name": "lib", "exports": {"import": "./dist/index.mjs"}}',
    "Name the declarations in a `types` condition, and pack them.",
)
MADE_ESM_ONLY = Kind(
    "made-esm-only",
    "breaking",
    "`require` now finds an ES module, and throws on a version of Node that the package supports.",
    '{"name": "lib", "main": "dist/index.js"}',
    '{"name": "lib", "main": "dist/index.js", "type": "module"}',
    "Keep a CommonJS file under the `require` condition.",
)
TARGET_NOT_SHIPPED = Kind(
    "target-not-shipped",
    "breaking",
    "A file that loading the entry point needs is not in the tarball.",
    '{"name": "lib", "exports": "./dist/index.js", "files": ["dist"]}',
    '{"name": "lib", "exports": "./dist/index.js", "files": ["src"]}',
    "Name a file that exists, and list it under `files`.",
)
EXPORTS_MAP_ADDED = Kind(
    "exports-map-added",
    "notice",
    "A first `exports` map closes every path that it does not list. Those were no entry points, but may be in use.",
    '{"name": "lib", "main": "dist/index.js"}',
    '{"name": "lib", "exports": "./dist/index.js"}',
)
PEER_NARROWED = Kind(
    "peer-narrowed",
    "breaking",
    "A caller on a version of the peer that is no longer admitted has a conflict when installing.",
    '{"name": "lib", "peerDependencies": {"view": "^7 || ^8"}}',
    '{"name": "lib", "peerDependencies": {"view": "^8"}}',
    "Keep the old versions in the range.",
)
PEER_REQUIRED = Kind(
    "peer-required",
    "breaking",
    "Every caller must now supply this package, at a version in its range.",
    '{"name": "lib"}',
    '{"name": "lib", "peerDependencies": {"view": "^8"}}',
    "Mark it optional in `peerDependenciesMeta`, or make it an ordinary dependency.",
)
