from inventory.inspections.models.inspection import Inspection, Photo
from inventory.inspections.models.round import Round, Skip, Stop, Walk

__all__ = ["Inspection", "Photo", "Round", "Skip", "Stop", "Walk"]
