"""Stored networks. One never changes, so a process keeps those that it used last, parsed."""

from functools import lru_cache

from sqlalchemy import Connection, bindparam, select

from gridtally.grid.model.network import Network
from gridtally.inputs.grids.identity import network_id
from gridtally.store.database.connection import Database, insert_if_absent, is_storable
from gridtally.store.database.errors import NotFoundError
from gridtally.store.database.tables import networks
from gridtally.store.forms.network import pack_network, unpack_network

_CACHED_NETWORKS = 8
_CONTENT = select(networks.c.content).where(networks.c.id == bindparam("name"))
_unpacked = lru_cache(maxsize=_CACHED_NETWORKS)(unpack_network)


def add(connection: Connection, network: Network) -> bool:
    """Whether it is new."""
    name = network_id(network)
    if connection.scalar(select(networks.c.id).where(networks.c.id == name)):
        return False
    return insert_if_absent(connection, networks, id=name, content=pack_network(network))


@lru_cache(maxsize=_CACHED_NETWORKS)
def get(database: Database, name: str) -> Network:
    content = None
    if is_storable(name):
        with database.reading() as connection:
            content = connection.scalar(_CONTENT, {"name": name})
    if content is None:
        raise NotFoundError(f"No network {name[:60]!r} is stored.")
    return unpack_network(content)


def find(database: Database, name: str) -> Network | None:
    try:
        return get(database, name)
    except NotFoundError:
        return None


def read(connection: Connection, name: str) -> Network:
    """One that is known to be stored, for the holder of a lock, who must not wait for a second
    connection."""
    return _unpacked(connection.execute(_CONTENT, {"name": name}).scalar_one())
