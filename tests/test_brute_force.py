"""The yardstick itself, against values worked out by hand, and the variety of the random cases."""

from math import comb

import numpy as np
import pytest

from tests.brute_force import all_networks, brute_force, tightest_deadline
from tests.random_cases import random_case
from tests.small_data import on_a_line, settings_with

LINE = on_a_line(0, 1, 10)


def test_every_network_is_listed_once():
    hub, central = all_networks(on_a_line(*range(6)), settings_with(hubs=3, centrals=2))
    assert len(np.unique(np.hstack([hub, central]), axis=0)) == len(hub) == comb(6, 3) * comb(3, 2) * 2 * 3**3


def test_the_optimum_on_a_line():
    # Hubs B and C: A–B costs 1, B–C 4.5 and A–C 5.5, each in both directions.
    assert brute_force(LINE, settings_with()) == pytest.approx(22 / 6)
    assert brute_force(LINE, settings_with(hub_radius=0.99)) is None


def test_the_tightest_deadline_counts_the_way_back_to_oneself():
    # With B central, C to C takes 4.5 each way.
    assert tightest_deadline(LINE, settings_with()) == 9
    assert brute_force(LINE, settings_with(deadline=9)) == pytest.approx(22 / 6)
    assert brute_force(LINE, settings_with(deadline=8.999)) is None


def test_random_cases_repeat_and_their_limits_matter():
    assert random_case(7)[0].fingerprint == random_case(7)[0].fingerprint
    infeasible = dearer = 0
    for data, settings in map(random_case, range(100)):
        optimum = brute_force(data, settings)
        free = brute_force(data, settings.replace(hub_radius="inf", central_radius="inf", deadline="inf"))
        infeasible += optimum is None
        dearer += optimum is not None and optimum > free
    assert infeasible >= 10
    assert dearer >= 15
