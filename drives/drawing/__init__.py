"""Drawings as self-contained inline SVG, the same for a page and a PDF."""

from drives.drawing.drive import draw_drive
from drives.drawing.shaft import draw_shaft
from drives.drawing.sketch import draw_sketch

__all__ = ["draw_drive", "draw_shaft", "draw_sketch"]
