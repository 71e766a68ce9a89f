"""The model's definitions, applied to every network there is. Shares no logic with the product.

Only the plain fields of `Dataset` and `Settings` are read. Practical up to about eight nodes.
"""

from itertools import combinations, product

import numpy as np

ROUNDING = 1e-12


def brute_force(data, settings):
    """The least cost per unit of flow, or None if no network is feasible."""
    hub, central = covering_networks(data, settings)
    latest = latest_arrivals(data, settings, hub, central)
    deadline = latest.min(initial=np.inf) if settings.deadline == "tightest" else settings.deadline
    on_time = within(latest, deadline)
    if not on_time.any():
        return None
    return float(objectives(data, settings, hub[on_time], central[on_time]).min())


def tightest_deadline(data, settings):
    """The smallest deadline that some network meets, or None if none is within the radii."""
    latest = latest_arrivals(data, settings, *covering_networks(data, settings))
    return float(latest.min()) if len(latest) else None


def covering_networks(data, settings):
    """Each node's hub and central hub, a row per network that meets every setting but the deadline."""
    hub, central = all_networks(data, settings)
    size = hub.shape[1]
    distance = data.distance[:size, :size]
    hub_radius, central_radius = settings.hub_radius, settings.central_radius
    if hub_radius == "auto":
        hub_radius = max(min(column[column > 0], default=0) for column in distance.T)
    if central_radius == "auto":
        central_radius = min(max(column) for column in distance.T)
    covered = within(distance[np.arange(size), hub], hub_radius) & within(
        distance[hub, central], central_radius
    )
    return hub[covered.all(axis=1)], central[covered.all(axis=1)]


def all_networks(data, settings):
    """As `covering_networks`, whatever the radii."""
    nodes = range(settings.nodes or len(data.names))

    def named(names, default):
        return set(default) if names is None else {data.names.index(name) for name in names}

    hub_candidates = named(settings.hub_candidates, nodes)
    central_candidates = named(settings.central_candidates, hub_candidates)
    required_hubs, required_centrals = (
        named(settings.required_hubs, ()),
        named(settings.required_centrals, ()),
    )
    hub_rows, central_rows = [np.empty((0, len(nodes)), int)], [np.empty((0, len(nodes)), int)]
    for hubs in combinations(sorted(hub_candidates), settings.hubs):
        if not required_hubs <= set(hubs):
            continue
        hub = np.array(list(product(*([i] if i in hubs else hubs for i in nodes))))
        for centrals in combinations(sorted(central_candidates & set(hubs)), settings.centrals):
            if not required_centrals <= set(centrals):
                continue
            for choice in product(*([j] if j in centrals else centrals for j in hubs)):
                central_of_hub = np.zeros(len(nodes), int)
                central_of_hub[list(hubs)] = choice
                hub_rows.append(hub)
                central_rows.append(central_of_hub[hub])
    return np.concatenate(hub_rows), np.concatenate(central_rows)


def objectives(data, settings, hub, central):
    """The cost per unit of flow of each network."""
    c, total_cost, total_flow = data.cost, np.zeros(len(hub)), 0.0
    for i, m in product(range(hub.shape[1]), repeat=2):
        h, k, g, q = hub[:, i], central[:, i], hub[:, m], central[:, m]
        ends = settings.collection * c[i, h] + settings.distribution * c[g, m]
        middle = settings.hub_discount * (c[h, k] + c[q, g]) + settings.central_discount * c[k, q]
        total_cost += data.flow[i, m] * (ends + np.where(h == g, 0, middle))
        total_flow += data.flow[i, m]
    return total_cost / total_flow


def latest_arrivals(data, settings, hub, central):
    """The longest travel time of each network."""
    t, latest = data.time, np.zeros(len(hub))
    hub_factor, central_factor = settings.hub_time_discount, settings.central_time_discount
    if hub_factor is None:
        hub_factor = settings.hub_discount
    if central_factor is None:
        central_factor = settings.central_discount
    for i, m in product(range(hub.shape[1]), repeat=2):
        h, k, g, q = hub[:, i], central[:, i], hub[:, m], central[:, m]
        arrival = t[i, h] + hub_factor * t[h, k] + central_factor * t[k, q] + hub_factor * t[q, g] + t[g, m]
        latest = np.maximum(latest, arrival)
    return latest


def within(values, limit):
    return values <= limit * (1 + ROUNDING)


def feasible_networks(data, settings):
    """Each node's hub and central hub, and the cost, a row per network that meets every setting."""
    hub, central = covering_networks(data, settings)
    on_time = within(latest_arrivals(data, settings, hub, central), settings.deadline)
    return hub[on_time], central[on_time], objectives(data, settings, hub[on_time], central[on_time])
