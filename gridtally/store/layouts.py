"""Where a grid's buses are drawn. It is worked out once, so no later release moves them."""

import numpy as np
from sqlalchemy import select

from gridtally.arrays import ComplexArray
from gridtally.grid.model.network import Network
from gridtally.reports.map.places import layout_key, places_of
from gridtally.store.database.connection import Database, insert_if_absent
from gridtally.store.database.tables import layouts

_STORED = np.dtype("<c16")


def of(database: Database, network: Network) -> tuple[str, ComplexArray]:
    """Its key, and each bus's place. Of two processes that work it out, the first is kept."""
    key = layout_key(network)
    kept = select(layouts.c.places).where(layouts.c.key == key)
    with database.reading() as connection:
        content = connection.scalar(kept)
    if content is None:
        places = places_of(network).astype(_STORED).tobytes()
        with database.writing() as connection:
            insert_if_absent(connection, layouts, key=key, places=places)
            content = connection.execute(kept).scalar_one()
    return key, np.frombuffer(content, _STORED)
