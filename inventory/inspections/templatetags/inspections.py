from django import template

from inventory.inspections.models import Inspection
from inventory.plant.models import Drive

register = template.Library()


@register.simple_tag
def latest_inspections(drive: Drive) -> list[Inspection]:
    return list(drive.inspections.select_related("person").prefetch_related("photos").reverse()[:3])
