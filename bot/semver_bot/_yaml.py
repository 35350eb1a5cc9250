"""YAML as plain data: dicts with text keys, lists, text, numbers, booleans and None."""

from contextlib import suppress
from typing import Any

import yaml
from yaml.constructor import SafeConstructor

from semver_bot._git.tree import Tree
from semver_bot._limits import MAX_NESTING, TOO_DEEP

MAX_ALIASED_NODES = 500_000
TOO_EXPANSIVE = f"its aliases expand beyond the alias expansion limit of {MAX_ALIASED_NODES:,} nodes"

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TYPED_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("null", "bool", "int", "float")}
_MAX_TYPED_LENGTH = 100  # Reading `1:1:1:...` as a base-60 number takes quadratic time.


def load(tree: Tree, path: str) -> list[Any]:
    """The file's documents. A tag builds nothing: the value under it is read as if it had none."""
    text = tree.text(path)
    try:
        if exceeded := _limit_exceeded(text):
            raise tree.unreadable(path, exceeded)
        return [_plain(node, SafeConstructor()) for node in yaml.compose_all(text, _LOADER)]
    except yaml.MarkedYAMLError as error:
        if "nesting depth" in str(error.problem):  # The scanner reads ahead, and may reach its own limit first.
            raise tree.unreadable(path, TOO_DEEP) from None
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise tree.unreadable(path, f"line {line}: {error.problem}") from None
    except yaml.YAMLError as error:
        raise tree.unreadable(path, str(error).partition("\n")[0]) from None


def _limit_exceeded(text: str) -> str | None:
    """Measures the data from the parser's events, so that nothing is built before it is known to be small."""
    anchors: dict[str | None, tuple[int, int]] = {}  # The size and height of what each stands for.
    unclosed: list[tuple[str | None, int, int]] = []  # Anchor, nodes before it, and the deepest level outside it.
    nodes = aliased = deepest = 0
    for event in yaml.parse(text, _LOADER):
        if isinstance(event, yaml.CollectionStartEvent):
            # An alias inside its own anchor never ends.
            anchors[event.anchor] = (MAX_ALIASED_NODES + 1, 0)
            unclosed.append((event.anchor, nodes, deepest))
            nodes, deepest = nodes + 1, len(unclosed)
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, nodes_before, deepest_outside = unclosed.pop()
            anchors[anchor] = (nodes - nodes_before, deepest - len(unclosed))
            deepest = max(deepest, deepest_outside)
        elif isinstance(event, yaml.AliasEvent):
            size, height = anchors.get(event.anchor, (1, 0))
            nodes, aliased, deepest = nodes + size, aliased + size, max(deepest, len(unclosed) + height)
        elif isinstance(event, yaml.ScalarEvent):
            anchors[event.anchor] = (1, 0)
            nodes += 1
        if aliased > MAX_ALIASED_NODES:
            return TOO_EXPANSIVE
        if deepest > MAX_NESTING:
            return TOO_DEEP
    return None


def _plain(node: yaml.Node, constructor: SafeConstructor) -> Any:
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, constructor) for item in node.value]
    if isinstance(node, yaml.MappingNode):
        constructor.flatten_mapping(node)
        # Keys stay as they are spelled, or `on` would turn into True and `1.10` into 1.1.
        return {
            key.value if isinstance(key, yaml.ScalarNode) else str(_plain(key, constructor)): _plain(value, constructor)
            for key, value in node.value
        }
    if node.tag in _TYPED_TAGS and len(node.value) <= _MAX_TYPED_LENGTH:
        with suppress(ValueError, LookupError):
            return constructor.yaml_constructors[node.tag](constructor, node)
    return node.value
