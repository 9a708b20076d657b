# Written by `make openapi` from openapi.yaml. Do not edit.

from typing import cast

from gridtally.client import models
from gridtally.client.operations import Operations, segment


class Maps(Operations):
    def get_settlement_map(self, settlement_id: str) -> models.GridMap:
        """A period's grid, with its flows, losses and charges."""
        return cast(
            models.GridMap, self._json("GET", f"/v1/settlements/{segment(settlement_id)}/map")
        )

    def get_factor_set_map(self, factor_set_id: str) -> models.GridMap:
        """The grid of a factor set's first period, with no figures."""
        return cast(
            models.GridMap, self._json("GET", f"/v1/factor-sets/{segment(factor_set_id)}/map")
        )
