"""The parameters for travel on roads, and the staloc.network call that they make."""

from __future__ import annotations

from collections.abc import Mapping

from .. import sql
from ..question import Answers, Choice, Field, Kind, Layer, Number, Shape, UserError

OR_STRAIGHT = "Roads; without them, distances are straight"
TO_AND_FROM = {"from_site": "From the site, like a fire engine", "to_site": "To the site, like a patient",
               "two_way": "Either way, like a walker: ignore one-way streets"}
CUSTOMERS = {"to_site": "To the site, keeping to one-way streets", "two_way": TO_AND_FROM["two_way"]}
AS_DRAWN = {"from_site": "Keep to one-way streets", "two_way": "Ignore one-way streets"}
# staloc also finds one-way streets in these, as OpenStreetMap and pgRouting write them.
MORE_ON_DIRECTIONS = ("junction", "highway", "other_tags", "cost", "reverse_cost")
# Metres / (km/h) to minutes.
MINUTES_PER_METRE_AT_UNIT_SPEED = 0.06


def parameters(label: str, optional: bool, directions: Mapping[str, str] | None,
               has_points: bool = True) -> list[Layer | Field | Number | Choice]:
    """Without directions to choose from, travel is two-way."""
    listed: list[Layer | Field | Number | Choice] = [
        Layer("ROADS", label, (Shape.LINE,), optional),
        Field("ROADS", "travel_time", "Travel time of a road; without it, its length counts"),
        Field("ROADS", "speed", "Or its speed in km/h, for times in minutes", advanced=True),
        Field("ROADS", "reverse_travel_time", "Travel time the other way; negative if closed", advanced=True,
              usual_name="reverse_{travel_time}")]
    if directions:
        listed += [
            Choice("TRAVEL", "Travel on the roads", directions),
            Field("ROADS", "oneway", "One-way streets; by default a field named oneway", Kind.ANY,
                  advanced=True, usual_name="oneway"),
            *(Field("ROADS", name, None, Kind.ANY, usual_name=name) for name in MORE_ON_DIRECTIONS)]
    listed += [
        Field("ROADS", "source", "Start node of a road; without it, lines join where they meet", Kind.ANY,
              advanced=True),
        Field("ROADS", "target", "End node of a road", Kind.ANY, advanced=True),
        Number("SNAP", "Join roads that miss each other by up to (m)", advanced=True)]
    if has_points:
        listed += [Number("ACCESS_COST", "Travel time per metre off the roads", advanced=True),
                   Number("MAX_ACCESS", "Longest way off the roads (m)", advanced=True)]
    return listed


def network(answers: Answers) -> sql.Expression | None:
    table = answers.tables.get("ROADS")
    if not table:
        return None
    columns = dict(table.columns)
    if ("source" in columns) != ("target" in columns):
        raise UserError("Pick both the start node and the end node of the roads, or neither.")
    if "reverse_cost" not in columns:
        columns.pop("cost", None)
    if "reverse_travel_time" in columns and "travel_time" not in columns:
        raise UserError("A travel time the other way needs the travel time of a road too.")
    if "speed" in columns:
        if "travel_time" in columns:
            raise UserError("Pick either the travel time of a road or its speed.")
        speed = columns.pop("speed")
        length = f"ST_Length({table.geom}{'::geography' if answers.is_lon_lat else ''})"
        columns["travel_time"] = (f"CASE WHEN {speed} <= 0 THEN -1 "
                                  f"ELSE {MINUTES_PER_METRE_AT_UNIT_SPEED} * {length} / {speed} END")
    return sql.call("network", edges=sql.source(table.select(columns)),
                    cost="travel_time" if "travel_time" in columns else None,
                    travel=answers.values.get("TRAVEL", "two_way"),
                    **answers.arguments("access_cost", "max_access", "snap"))


def unit(answers: Answers) -> str | None:
    """Of distances. A travel time's field often names its unit, and nothing else does."""
    names = answers.tables["ROADS"].field_names if "ROADS" in answers.tables else {}
    if "speed" in names:
        return "min"
    return names.get("travel_time", "m" if answers.has_crs else None)
