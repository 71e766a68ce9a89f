"""Alembic's entry point. It runs inside the locked transaction that `workers.store.formats` opens."""

from alembic import context

from workers.store.schema import FORMAT_TABLE

context.configure(
    connection=context.config.attributes["connection"], version_table=FORMAT_TABLE, transactional_ddl=True
)
context.run_migrations()
