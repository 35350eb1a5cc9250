"""The kinds of change to a command line. Each example declares things on an argparse `parser`."""

from semver_bot._surfaces.kind import Kind

INPUT_REQUIRED = Kind(
    "input-required",
    "breaking",
    "An option, argument or subcommand must now be given, so command lines that leave it out fail.",
    'parser.add_argument("--host")',
    'parser.add_argument("--host", required=True)',
)
CHOICE_REMOVED = Kind(
    "choice-removed",
    "breaking",
    "A value that an option or argument accepted is now refused.",
    'parser.add_argument("--format", choices=["text", "xml"])',
    'parser.add_argument("--format", choices=["text"])',
)
VALUE_COUNT_CHANGED = Kind(
    "value-count-changed",
    "breaking",
    "An option or command no longer takes as many values, or as few, as it did.",
    'parser.add_argument("--color", action="store_true")',
    'parser.add_argument("--color")',
)
OPTIONS_CONFLICT = Kind(
    "options-conflict",
    "breaking",
    "Two options that could be given together now exclude each other.",
    'parser.add_argument("--host")\nparser.add_argument("--socket")',
    'group = parser.add_mutually_exclusive_group()\ngroup.add_argument("--host")\ngroup.add_argument("--socket")',
)
OPTION_NOT_INHERITED = Kind(
    "option-not-inherited",
    "breaking",
    "Subcommands no longer accept an option of their parent. The example is for a cobra `root`.",
    'root.PersistentFlags().Bool("verbose", false, "")',
    'root.Flags().Bool("verbose", false, "")',
)
