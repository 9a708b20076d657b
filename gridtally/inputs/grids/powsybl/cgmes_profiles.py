"""What CGMES profiles say that pypowsybl does not pass on: lengths, places and loose ends."""

import math
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from gridtally.diagnostics import listing
from gridtally.inputs.grids.refusal import refuse
from gridtally.inputs.grids.repairs import Row

_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
NODES = ("Terminal.TopologicalNode", "Terminal.ConnectivityNode")
BASE_VOLTAGES = ("VoltageLevel.BaseVoltage", "TransformerEnd.BaseVoltage")
_KEPT = {
    *NODES,
    *BASE_VOLTAGES,
    "Conductor.length",
    "CoordinateSystem.crsUrn",
    "Location.CoordinateSystem",
    "Location.PowerSystemResources",
    "PositionPoint.Location",
    "PositionPoint.xPosition",
    "PositionPoint.yPosition",
}


class Profiles:
    """Ids are as pypowsybl gives them. A file of another format has no profiles."""

    def __init__(self, path: Path | None = None) -> None:
        self._described: set[str] = set()
        self._values: dict[str, dict[str, str]] = defaultdict(dict)  # by property, then by id
        for element in _objects(path) if path else ():
            name = _id(element.get(f"{_RDF}ID") or element.get(f"{_RDF}about") or "")
            self._described.add(name)
            for child in element:
                if (kind := child.tag.rpartition("}")[2]) in _KEPT:
                    link = child.get(f"{_RDF}resource")
                    self._values[kind][name] = _id(link) if link else (child.text or "").strip()

    def require_boundary(self, *links: str) -> None:
        """Refuses profiles with an object for which all of these `links` lead to nothing."""
        targets = defaultdict(set)
        for link in links:
            for name, target in self._values[link].items():
                targets[name].add(target)
        absent = {to for some in targets.values() if not some & self._described for to in some}
        if absent:
            refuse(
                None,
                "The profiles refer to nodes or base voltages that none of them defines: "
                f"{listing(sorted(absent), most=3)}. The boundary set is missing, or is of "
                "another date. Add its files, EQ_BD and any TP_BD, to the zip, and see that the "
                "model's own EQ and TP are there.",
            )

    def length_km(self, line: str) -> float | None:
        """Exporters write 0 for a length that they do not know."""
        length_km = self._number("Conductor.length", line)
        return length_km if 0 < length_km < 1e5 else None

    def places(self) -> dict[str, Row]:
        """By substation or the like: its coordinates, where those are on WGS 84."""
        values, places = self._values, {}
        for point, location in values["PositionPoint.Location"].items():
            system = values["Location.CoordinateSystem"].get(location, "")
            longitude, latitude = (self._number(f"PositionPoint.{a}Position", point) for a in "xy")
            is_wgs84 = values["CoordinateSystem.crsUrn"].get(system, "").endswith(":4326")
            if is_wgs84 and abs(latitude) <= 90 and abs(longitude) <= 180:
                of = values["Location.PowerSystemResources"].get(location, "")
                places[of] = {"latitude": latitude, "longitude": longitude}
        return places

    def _number(self, kind: str, name: str) -> float:
        try:
            return float(self._values[kind][name])
        except (KeyError, ValueError):
            return math.nan


def _objects(path: Path) -> Iterator[ElementTree.Element]:
    """One at a time, since a continent's model is gigabytes as a tree."""
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            depth = 0
            try:
                for event, element in ElementTree.iterparse(archive.open(name), ("start", "end")):
                    depth += 1 if event == "start" else -1
                    if event == "end" and depth == 1:
                        yield element
                        element.clear()
            except (ElementTree.ParseError, LookupError, ValueError) as error:
                profile = name.partition("_")[2]
                refuse(None, f"The profile '{profile}' is not sound XML: {error}. Export it again.")


def _id(reference: str) -> str:
    return reference.rpartition("#")[2].removeprefix("urn:uuid:").removeprefix("_")
