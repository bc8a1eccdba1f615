"""A line shaft: one input drive and its take-offs, and the torque and bending that they put into it."""

from drives.line_shaft.analysis import analyze_shaft
from drives.line_shaft.stations import ShaftAnalysis, Station

__all__ = ["ShaftAnalysis", "Station", "analyze_shaft"]
