"""How the servers can let us down."""

from hubcover.errors import InputError


class Unavailable(InputError):
    """The database or the broker does not serve us now. At the start of a command that is bad input;
    later it is an outage to wait out."""
