"""Alembic's entry point. `gridtally.store.migrate` supplies the connection and its transaction."""

from alembic import context

from gridtally.store.tables import metadata

context.configure(connection=context.config.attributes["connection"], target_metadata=metadata)
context.run_migrations()
