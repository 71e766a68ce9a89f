"""The bundled data sets, installed as `hubcover.bundled`."""
