"""The picture of a matrix's structure: the pivots of its two triangles, and the rank at each cut.

A notebook puts the picture into its page, where a style sheet would apply to everything. So each shape has its
own attributes.
"""

from __future__ import annotations

from ._generators import cut_ranks, pivots
from ._library import Handle, lib

# In pixels. The matrix stands on the left, and the two charts to its right.
WIDTH = 720
HEIGHT = 400
MARGIN = 24
TOP = 44
SIDE = 310
CHART_LEFT = 390
CHART_WIDTH = WIDTH - MARGIN - CHART_LEFT
CHART_HEIGHT = 115

# A larger matrix is drawn by blocks, which keeps the picture small.
MAX_CELLS = 120

INK = "#1f2328"
GREY = "#8c959f"
L_COLOUR = "#2f8be6"
U_COLOUR = "#ee8a2b"
RANK_COLOUR = "#8957e5"


def draw(matrix: Handle, title: str) -> str:
    n = int(lib.qs_dim(matrix))
    shapes = [
        f"<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{HEIGHT}'"
        f" viewBox='0 0 {WIDTH} {HEIGHT}' font-family='sans-serif' font-size='13'>",
        f"<rect x='.5' y='.5' width='{WIDTH - 1}' height='{HEIGHT - 1}' rx='8' fill='#fff' stroke='#d1d9e0'/>",
        _text(MARGIN, TOP - 12, title),
        f"<rect x='{MARGIN}' y='{TOP}' width='{SIDE}' height='{SIDE}' fill='{GREY}' fill-opacity='.08'/>",
        _stroke(f"M{MARGIN} {TOP}l{SIDE} {SIDE}", GREY, 0.6),
        *_generator(matrix, n),
        *_chart("upper", cut_ranks(matrix, "upper"), n, TOP),
        *_chart("lower", cut_ranks(matrix, "lower"), n, TOP + SIDE - CHART_HEIGHT - 18),
        *_legend(),
        "</svg>",
    ]
    return "\n".join(shapes)


def _text(x: float, y: float, text: object, anchor: str = "start") -> str:
    return f"<text x='{x:.4g}' y='{y:.4g}' text-anchor='{anchor}' fill='{INK}'>{text}</text>"


def _stroke(path: str, colour: str, width: float) -> str:
    return f"<path d='{path}' fill='none' stroke='{colour}' stroke-width='{width:.2g}' stroke-linecap='round'/>"


def _generator(matrix: Handle, n: int) -> list[str]:
    """Each pivot, with L along its column and U along its row, up to the diagonal."""
    if n == 0:
        return []
    cells = min(n, MAX_CELLS)
    positions = pivots(matrix, "lower") + pivots(matrix, "upper")
    marked = sorted({(i * cells // n, j * cells // n) for i, j in positions})
    cell_side = SIDE / cells
    dot = min(0.85, 10 / cell_side)
    return [
        # In this group, (j, i) is the centre of the cell in row i and column j.
        f"<g transform='translate({MARGIN} {TOP}) scale({cell_side:.4g}) translate(.5 .5)'>",
        _stroke("".join(f"M{j} {i}V{j}" for i, j in marked), L_COLOUR, dot / 3),
        _stroke("".join(f"M{j} {i}H{i}" for i, j in marked), U_COLOUR, dot / 3),
        _stroke("".join(f"M{j} {i}h.01" for i, j in marked), INK, dot),
        "</g>",
    ]


def _chart(triangle: str, ranks: list[int], n: int, top: int) -> list[str]:
    """The rank at each cut. A bar that stands for several cuts shows the largest of their ranks."""
    order = max(ranks, default=0)
    bottom = top + CHART_HEIGHT
    bars = min(len(ranks), MAX_CELLS)
    outline = f"M{CHART_LEFT} {bottom}"
    for bar in range(bars):
        first = bar * len(ranks) // bars
        end = (bar + 1) * len(ranks) // bars
        height = CHART_HEIGHT * max(ranks[first:end]) / max(order, 1)
        outline += f"V{bottom - height:.4g}H{CHART_LEFT + CHART_WIDTH * (bar + 1) / bars:.4g}"
    return [
        _text(CHART_LEFT, top - 12, f"Rank at each cut, {triangle}: order {order}"),
        f"<path d='{outline}V{bottom}' fill='{RANK_COLOUR}' fill-opacity='.16' stroke='{RANK_COLOUR}'/>",
        _stroke(f"M{CHART_LEFT} {top}V{bottom}h{CHART_WIDTH}", GREY, 0.6),
        _text(CHART_LEFT - 6, top + 5, max(order, 1), "end"),
        _text(CHART_LEFT - 6, bottom + 16, 0, "end"),
        _text(CHART_LEFT + CHART_WIDTH, bottom + 16, n, "end"),
    ]


def _legend() -> list[str]:
    y = TOP + SIDE + 22
    return [
        _stroke(f"M{MARGIN + 4} {y}h.01", INK, 8),
        _text(MARGIN + 14, y + 4, "pivot"),
        _stroke(f"M{MARGIN + 74} {y - 6}v12", L_COLOUR, 3),
        _text(MARGIN + 84, y + 4, "support of L"),
        _stroke(f"M{MARGIN + 188} {y}h12", U_COLOUR, 3),
        _text(MARGIN + 210, y + 4, "support of U"),
    ]
