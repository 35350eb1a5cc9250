"""The kinds of change that only TypeScript has."""

from semver_bot._surfaces.kind import Kind

MADE_TYPE_ONLY = Kind(
    "made-type-only",
    "breaking",
    "It is now exported as a type alone, so it can be named but not used.",
    "class Client {}\nexport { Client };",
    "class Client {}\nexport type { Client };",
)
ACCESS_NARROWED = Kind(
    "access-narrowed",
    "breaking",
    "A member or a constructor became protected or private.",
    "export class Queue { flush(): void {} }",
    "export class Queue { protected flush(): void {} }",
)
CLASS_MADE_ABSTRACT = Kind(
    "class-made-abstract",
    "breaking",
    "The class can no longer be constructed, only extended.",
    "export class Job {}",
    "export abstract class Job {}",
)
TYPE_ARGUMENTS_REJECTED = Kind(
    "type-arguments-rejected",
    "breaking",
    "Type arguments that were valid are now too few, too many, or outside a constraint.",
    "export type Result<T> = { value: T };",
    "export type Result<T extends object> = { value: T };",
)
EXPORT_ASSIGNMENT_LOST = Kind(
    "export-assignment-lost",
    "breaking",
    "`export =` or `module.exports =` became a default export, so `require` gives an object that holds the value.",
    "function mirror(): void {}\nexport = mirror;",
    "export default function mirror(): void {}",
    "Keep `export =`, which a default import can read too.",
)
