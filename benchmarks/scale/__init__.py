"""How the queue and the store bear many cases. Run `python -m benchmarks.scale`; it needs Linux."""
