"""The benchmark. Run `python -m benchmarks DATA_FOLDER` from a checkout; it needs Linux."""
