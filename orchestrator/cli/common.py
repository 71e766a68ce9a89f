"""The options that several commands share."""

import click

db_option = click.option(
    "--db",
    envvar="HUBCOVER_DB",
    show_envvar=True,
    metavar="URL",
    help="The database: postgresql://USER:PASSWORD@HOST/NAME or sqlite:///PATH. "
    "Default: hubcover.db in the working folder.",
)
broker_option = click.option(
    "--broker",
    envvar="HUBCOVER_BROKER",
    show_envvar=True,
    metavar="URL",
    help="The Redis server of a pool of workers: redis://:PASSWORD@HOST:PORT, or rediss:// for TLS.",
)
sweep_argument = click.argument("sweep", required=False)
