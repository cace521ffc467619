"""Scatter plots as SVG: panels side by side, which share two logarithmic scales."""

import math
from dataclasses import dataclass
from html import escape

COLUMNS = 2
WIDTH, HEIGHT = 320, 200  # of the area that a panel's points are in
LEFT, TOP, RIGHT, BOTTOM = 44, 32, 16, 26  # the margins around it
LINE = 18  # of the caption
LETTER_WIDTH, LETTER_HEIGHT = 7, 12
COLOURS = ("#c2410c", "#1d4ed8", "#0e7490", "#7e22ce", "#15803d", "#57534e", "#be185d")

Box = tuple[float, float, float, float]  # left, top, right, bottom


@dataclass(frozen=True)
class Point:
    label: str
    x: float
    y: float


@dataclass(frozen=True)
class Scale:
    low: float
    high: float

    @staticmethod
    def around(values: list[float]) -> "Scale":
        return Scale(min(values) / 1.5, max(values) * 1.5)

    def share(self, value: float) -> float:
        return math.log(value / self.low) / math.log(self.high / self.low)

    def ticks(self) -> list[float]:
        rounded = (digit * 10.0**power for power in range(-3, 5) for digit in (1, 2, 5))
        return [tick for tick in rounded if self.low <= tick <= self.high]


def _text(x: float, y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {attributes}>{escape(words)}</text>'


def _overlap(one: Box, other: Box) -> float:
    across = min(one[2], other[2]) - max(one[0], other[0])
    down = min(one[3], other[3]) - max(one[1], other[1])
    return max(across, 0) * max(down, 0)


def _label_box(x: float, y: float, label: str, taken: list[Box]) -> Box:
    """The place next to (x, y) that covers least of what is there, and stays in the panel."""
    width, height = len(label) * LETTER_WIDTH, LETTER_HEIGHT
    corners = [(x + 7, y - 6), (x - 7 - width, y - 6)]
    corners += [(x + dx, y + dy) for dx in (-width / 2, 4, -4 - width) for dy in (-18, 6)]
    boxes = [(left, top, left + width, top + height) for left, top in corners]

    def cost(box: Box) -> int:
        outside = width * height - _overlap(box, (0, 0, WIDTH, HEIGHT))
        return round(outside + sum(_overlap(box, other) for other in taken))

    return min(boxes, key=cost)


def _panel(title: str, points: list[Point], across: Scale, up: Scale) -> list[str]:
    parts = [_text(0, -8, title, 'font-weight="bold"')]
    for tick in across.ticks():
        x = WIDTH * across.share(tick)
        parts.append(f'<path d="M{x:.0f} 0v{HEIGHT}" stroke="#e5e5e5"/>')
        parts.append(_text(x, HEIGHT + 15, f"{tick:g}", 'text-anchor="middle"'))
    for tick in up.ticks():
        y = HEIGHT * (1 - up.share(tick))
        parts.append(f'<path d="M0 {y:.0f}h{WIDTH}" stroke="#e5e5e5"/>')
        parts.append(_text(-5, y + 4, f"{tick:g}", 'text-anchor="end"'))
    parts.append(f'<rect width="{WIDTH}" height="{HEIGHT}" fill="none" stroke="#888"/>')
    places = [(WIDTH * across.share(p.x), HEIGHT * (1 - up.share(p.y))) for p in points]
    taken = [(x - 5, y - 5, x + 5, y + 5) for x, y in places]
    for number, (point, (x, y)) in enumerate(zip(points, places)):
        fill = f'fill="{COLOURS[number % len(COLOURS)]}"'
        box = _label_box(x, y, point.label, taken)
        taken.append(box)
        parts.append(f'<circle cx="{x:.0f}" cy="{y:.0f}" r="4" {fill}/>')
        middle = (box[0] + box[2]) / 2
        parts.append(_text(middle, box[3] - 2, point.label, f'text-anchor="middle" {fill}'))
    return parts


def draw(panels: dict[str, list[Point]], caption: list[str]) -> str:
    """It has a background of its own, so the page's colour does not matter."""
    points = [point for panel in panels.values() for point in panel]
    across, up = Scale.around([p.x for p in points]), Scale.around([p.y for p in points])
    step_x, step_y = LEFT + WIDTH + RIGHT, TOP + HEIGHT + BOTTOM
    above = LINE * len(caption) + 6
    width, height = COLUMNS * step_x, above + math.ceil(len(panels) / COLUMNS) * step_y
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" fill="#222">',
        f'<rect width="{width}" height="{height}" rx="6" fill="#fff"/>',
        *(_text(LEFT, LINE * (number + 1) + 4, line) for number, line in enumerate(caption)),
    ]
    for number, (title, panel) in enumerate(panels.items()):
        row, column = divmod(number, COLUMNS)
        corner = f"{column * step_x + LEFT} {above + row * step_y + TOP}"
        parts += [f'<g transform="translate({corner})">', *_panel(title, panel, across, up), "</g>"]
    return "\n".join([*parts, "</svg>\n"])
