"""The bar chart of docs/performance.md."""

from collections.abc import Mapping, Sequence
from pathlib import Path

_SERIES = {"griffe check": "#9aa3b7", "semver-bot, empty cache": "#4338ca", "semver-bot, same trees again": "#a5a0ff"}
_LEFT, _WIDTH, _BAR, _GROUP = 120, 520, 16, 66


def write_chart(file: Path, seconds: Mapping[str, Sequence[float]]) -> None:
    scale, shapes = _WIDTH / max(map(max, seconds.values())), []
    for position, (name, colour) in enumerate(_SERIES.items()):
        x = _LEFT + (0, 120, 315)[position]
        shapes += [f'<rect x="{x}" y="42" width="12" height="12" fill="{colour}"/>', _text(x + 18, 53, name)]
    for row, (package, values) in enumerate(seconds.items()):
        shapes.append(_text(12, 101 + row * _GROUP, package))
        for position, (value, colour) in enumerate(zip(values, _SERIES.values(), strict=True)):
            y, width = 72 + row * _GROUP + position * (_BAR + 1), round(value * scale)
            shapes.append(f'<rect x="{_LEFT}" y="{y}" width="{width}" height="{_BAR}" fill="{colour}"/>')
            shapes.append(_text(_LEFT + width + 6, y + 13, f"{value:.2f}"))
    size = f'width="{_LEFT + _WIDTH + 60}" height="{72 + len(seconds) * _GROUP}"'
    heading = _text(12, 24, "CPU seconds to check a pull request that breaks a method")
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    file.write_text("\n".join((opening, f'<rect {size} fill="#fff"/>', heading, *shapes, "</svg>\n")))


def _text(x: int, y: int, text: str) -> str:
    return f'<text x="{x}" y="{y}" fill="#1b2030">{text}</text>'
