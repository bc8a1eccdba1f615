from django.db import models

from inventory.accounts.models import Audited, User


class CalendarKey(Audited):
    """The secret in the address of one person's calendar feed."""

    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    secret = models.CharField(max_length=64, unique=True)
    issued_at = models.DateTimeField()

    unaudited = ("secret",)

    class Meta:
        verbose_name = "calendar feed"

    def __str__(self) -> str:
        return f"Calendar feed of {self.user}"
