from typing import Any

from django import template

from inventory.accounts.models import User
from inventory.plant.models import Drive
from inventory.web.audit.trail import visible_entries
from inventory.web.audit.views import shown

register = template.Library()


@register.simple_tag
def latest_changes(drive: Drive, user: User) -> list[dict[str, Any]]:
    return shown(visible_entries(user).filter(drive_id=drive.pk)[:8], user)
