"""The fixtures of `tests.sites`, for this folder."""

from tests.sites import cluster, kernels, postgres, redis, site, start_server

__all__ = ["cluster", "kernels", "postgres", "redis", "site", "start_server"]
