"""The coverage curve as a page of HTML, with no need for scripts or a network."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

WIDTH, HEIGHT = 760, 420
LEFT, RIGHT, TOP, BOTTOM = 70, 730, 30, 360
MOST_LABELS = 16


class Point(NamedTuple):
    new_sites: int
    share: float
    objective: float
    bound: float
    status: str

    @property
    def best_share(self) -> float:
        """No plan with so many sites serves more."""
        return min(1.0, self.share * self.bound / self.objective) if self.objective > 0 else self.share


def drawing(points: Sequence[Point]) -> str:
    last = max([1, *(point.new_sites for point in points)])

    def x(new_sites: float) -> str:
        return f"{LEFT + (RIGHT - LEFT) * new_sites / last:.1f}"

    def y(share: float, offset: float = 0) -> str:
        return f"{BOTTOM - (BOTTOM - TOP) * share + offset:.1f}"

    parts = [f'<text x="{x(last / 2)}" y="{HEIGHT - 12}" text-anchor="middle">New sites</text>',
             f'<text transform="translate(18 {y(0.5)}) rotate(-90)" text-anchor="middle">'
             "Demand in reach</text>"]
    for share in (0, 0.25, 0.5, 0.75, 1):
        parts += [f'<path d="M{LEFT} {y(share)}H{RIGHT}" stroke="#dddddd"/>',
                  f'<text x="{LEFT - 10}" y="{y(share, 4)}" text-anchor="end">{share:.0%}</text>']
    if any(point.status != "optimal" for point in points):
        corners = " ".join(f"{x(point.new_sites)},{y(point.best_share)}" for point in points)
        parts += [f'<polyline points="{corners}" fill="none" stroke="#888888" stroke-dasharray="5 4"/>',
                  f'<text x="{RIGHT}" y="{y(0, -10)}" text-anchor="end">Dashed: no plan serves more</text>']
    corners = " ".join(f"{x(point.new_sites)},{y(point.share)}" for point in points)
    parts.append(f'<polyline points="{corners}" fill="none" stroke="#1d86c0" stroke-width="2.5"/>')
    for point in points[::math.ceil((last + 1) / MOST_LABELS)]:
        at = x(point.new_sites)
        parts += [f'<circle cx="{at}" cy="{y(point.share)}" r="4.5" fill="#ffb000" stroke="#1a1a1a"/>',
                  f'<text x="{at}" y="{y(point.share, -11)}" text-anchor="middle">{point.share:.0%}</text>',
                  f'<text x="{at}" y="{y(0, 22)}" text-anchor="middle">{point.new_sites}</text>']
    return (f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" '
            f'font-family="sans-serif" font-size="13">\n' + "\n".join(parts) + "\n</svg>")


def page(points: Sequence[Point]) -> str:
    gains = ["", *(f"{after.share - before.share:+.1%}" for before, after in zip(points, points[1:]))]
    rows = "\n".join(f"<tr><td>{point.new_sites}</td><td>{point.share:.1%}</td><td>{gain}</td>"
                     f"<td>{'yes' if point.status == 'optimal' else 'no'}</td></tr>"
                     for point, gain in zip(points, gains))
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>Coverage curve</title>
<style>body {{ font-family: sans-serif }} td, th {{ padding: 2px 14px; text-align: right }}</style></head>
<body><h2>Coverage curve</h2>
{drawing(points)}
<table><tr><th>New sites</th><th>Demand in reach</th><th>Gain</th><th>Proven best</th></tr>
{rows}
</table></body></html>
"""
