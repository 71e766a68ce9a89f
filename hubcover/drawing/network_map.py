"""A network as a map: circles for nodes, squares for hubs, hexagons for central hubs."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from matplotlib.textpath import text_to_path

from hubcover.dataset import Dataset, Floats, Indices
from hubcover.drawing.figures import BLUE, GREY, INK, VERMILION, InlineFigure, house_style, legible
from hubcover.drawing.labels import Page
from hubcover.drawing.positions import distance_scale, plane_positions
from hubcover.network import Network, network_indices
from hubcover.wording import counted

# Lengths are in points, which are also the axes' units.
POINTS_PER_INCH = 72
NARROWEST, WIDEST = 500, 1100
MARGIN = 42
KEY_HEIGHT = 62
THINNEST_LINK, THICKEST_LINK = 0.35, 7.0
# How far drawn lengths may typically be from the distances for circles to be exact, and to be of any use.
EXACT_CIRCLES, USEFUL_CIRCLES = 0.02, 0.3


@dataclass(frozen=True)
class Level:
    name: str
    marker: str
    size: float
    radius: float
    """Of a circle around the marker."""
    fill: str
    colour: str
    dashes: tuple[float, float] = (1, 0)


LEVELS = (
    Level("node", "o", 4.5, 2.8, "white", GREY),
    Level("hub", "s", 8, 5.5, BLUE, BLUE, (6, 3)),
    Level("central hub", "h", 13, 6.8, VERMILION, VERMILION, (1.5, 2.5)),
)


@dataclass(frozen=True)
class Link:
    ends: list[int]
    level: int
    flow: float
    """In both directions together."""


def network_map(
    data: Dataset, network: Network, radii: tuple[float, float] = (math.inf, math.inf), caption: str = ""
) -> Figure:
    hub, central = network_indices(network, data)
    levels = (hub == np.arange(data.size)).astype(np.int64) + (central == np.arange(data.size))
    points, (width, height) = _on_page(plane_positions(data))
    links = network_links(data.flow, hub, central)
    names = [legible(name) for name in data.names]
    with house_style(names):
        figure = InlineFigure(figsize=(width / POINTS_PER_INCH, (height + KEY_HEIGHT) / POINTS_PER_INCH))
        axes = figure.add_axes((0, KEY_HEIGHT / (height + KEY_HEIGHT), 1, height / (height + KEY_HEIGHT)))
        axes.set(xlim=(0, width), ylim=(0, height))
        axes.set_axis_off()
        page = Page(width, height)

        key = _draw_nodes(axes, page, points, levels)
        key += _draw_links(axes, page, points, links)
        key += _draw_radii(axes, points, levels, radii, *distance_scale(data, points))
        unnamed = _draw_names(axes, page, points, levels, names, data.flow.sum(axis=0) + data.flow.sum(axis=1))

        remarks = [
            caption,
            "Placed by distance: up need not be north." * (data.coordinates is None),
            f"{counted(unnamed, 'name')} left out for room." * bool(unnamed),
        ]
        axes.legend(handles=key, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, handlelength=2.6)
        figure.text(0.5, 5 / (height + KEY_HEIGHT), " ".join(filter(None, remarks)), ha="center", size=6.5)
    return figure


def network_links(flow: Floats, hub: Indices, central: Indices) -> list[Link]:
    """Each link with the flow that it carries. Flow within one hub's nodes goes no higher than that hub."""
    between_hubs = flow * (hub[:, None] != hub)
    own, passed_up = (matrix.sum(axis=0) + matrix.sum(axis=1) for matrix in (flow, between_hubs))
    centrals, group = np.unique(central, return_inverse=True)
    belongs = np.eye(len(centrals))[group]
    trunk = belongs.T @ flow @ belongs
    return [
        *(Link([node, at], 0, own[node]) for node, at in enumerate(hub) if node != at),
        *(Link([at, central[at]], 1, passed_up[hub == at].sum()) for at in np.unique(hub) if central[at] != at),
        *(
            Link([centrals[one], centrals[other]], 2, trunk[one, other] + trunk[other, one])
            for one, other in zip(*np.triu_indices(len(centrals), 1), strict=True)
        ),
    ]


def _on_page(points: Floats) -> tuple[Floats, tuple[float, float]]:
    """The positions in points, and the size of a page that grows with the number of nodes."""
    longest = min(WIDEST, max(NARROWEST, 72 * math.sqrt(len(points))))
    extent = np.ptp(points, axis=0)
    scale = (longest - 2 * MARGIN) / extent.max() if extent.any() else 0.0
    size = np.maximum(extent * scale + 2 * MARGIN, [NARROWEST, 0])
    return (points - points.min(axis=0) - extent / 2) * scale + size / 2, (size[0], size[1])


def _draw_nodes(axes: Axes, page: Page, points: Floats, levels: Indices) -> list[Line2D]:
    key = []
    for rank, level in enumerate(LEVELS):
        here = points[levels == rank]
        key += axes.plot(
            *here.T,
            linestyle="none",
            marker=level.marker,
            markersize=level.size,
            markerfacecolor=level.fill,
            markeredgecolor=INK,
            markeredgewidth=0.7,
            label=level.name,
            zorder=6 + rank,
        )
        for point in here:
            page.add_node(point, level.radius)
    return key


def _draw_links(axes: Axes, page: Page, points: Floats, links: list[Link]) -> list[Line2D]:
    heaviest = max((link.flow for link in links), default=0)
    if not heaviest:
        heaviest = math.inf

    def thickness(flow: float) -> float:
        return max(THINNEST_LINK, THICKEST_LINK * flow / heaviest)

    for link in links:
        page.add_link(points[link.ends], thickness(link.flow))
    # Thin links lie on top, where thick ones cannot hide them.
    links = sorted(links, key=lambda link: -link.level)
    axes.add_collection(
        LineCollection(
            [points[link.ends] for link in links],
            linewidths=[thickness(link.flow) for link in links],
            colors=[LEVELS[link.level].colour for link in links],
            alpha=0.8,
            zorder=2,
        )
    )
    if math.isinf(heaviest):
        return []
    step = 10 ** math.floor(math.log10(heaviest))
    rounded = step * max(digit for digit in (0.5, 1, 2, 5) if digit * step <= heaviest)
    return [
        Line2D([], [], color=GREY, linewidth=thickness(flow), solid_capstyle="butt", label=f"flow {flow:,.12g}")
        for flow in (rounded / 5, rounded / 2, rounded)
    ]


def _draw_radii(
    axes: Axes, points: Floats, levels: Indices, radii: tuple[float, float], scale: float, error: float
) -> list[Line2D]:
    key = []
    for rank, radius in enumerate(radii, 1):
        if math.isinf(radius):
            continue
        level = LEVELS[rank]
        label = f"{level.name.split()[0]} radius {radius:.6g}"
        # A circle that holds the whole page shows nothing, and a huge one takes long to dash.
        if error > USEFUL_CIRCLES or radius * scale > 2 * WIDEST:
            key.append(Line2D([], [], linestyle="none", label=f"{label} (not drawn)"))
            continue
        line = {"color": level.colour, "linestyle": (0, level.dashes), "linewidth": 0.7, "alpha": 0.7}
        for point in points[levels >= rank]:
            axes.add_patch(Circle(point, radius * scale, fill=False, zorder=1, **line))
        key.append(Line2D([], [], label=label + " (approximate)" * (error > EXACT_CIRCLES), **line))
    return key


def _draw_names(axes: Axes, page: Page, points: Floats, levels: Indices, names: list[str], flow: Floats) -> int:
    """Hubs choose their spots first, then the nodes with most flow. Returns how many found none."""
    size = 8 if len(names) <= 40 else 7
    fonts = [FontProperties(size=size - 0.5), *[FontProperties(size=size + 0.5, weight="bold")] * 2]
    leaders, unnamed = [], 0
    for node in np.lexsort((-flow, -levels)):
        level, name = levels[node], names[node]
        font = fonts[level]
        width, _, _ = text_to_path.get_text_width_height_descent(name, font, ismath=False)
        spot = page.place(points[node], LEVELS[level].radius, np.array([width, font.get_size()]), True)
        if spot is None:
            unnamed += 1
            continue
        backing = {"boxstyle": "round,pad=0.05,rounding_size=0.3", "color": "white", "alpha": 0.8, "lw": 0}
        axes.text(*spot.centre, name, font=font, ha="center", va="center", bbox=backing if spot.on_link else None, zorder=5)
        if spot.leader is not None:
            leaders.append(spot.leader)
    axes.add_collection(LineCollection(leaders, linewidths=0.4, colors=INK, linestyles=":", zorder=4))
    return unnamed
