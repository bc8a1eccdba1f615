from typing import Self

from django.db import models

from inventory.accounts.models import SingleRow, User

PAPERS = [("a4", "A4"), ("letter", "Letter")]


class Options(SingleRow):
    """The one row of report settings."""

    paper = models.CharField(max_length=6, choices=PAPERS, default="a4")
    self_approval = models.BooleanField(
        "let engineers approve reports that they prepared",
        default=False,
        help_text="For a plant with one engineer. The report then names the same person twice.",
    )
    monthly_summary = models.BooleanField("mail the plant condition summary every month", default=True)
    logo = models.TextField(blank=True, editable=False)  # a data: URL of a picture that we encoded
    logo_digest = models.CharField(max_length=64, blank=True, editable=False)  # stands for it in the trail
    summary_month = models.DateField(null=True, editable=False)  # the last month whose summary is done with
    summary_declined_by = models.ManyToManyField(User, related_name="+", editable=False)

    unaudited = ("logo", "summary_month")

    class Meta:
        verbose_name = verbose_name_plural = "report settings"

    def __str__(self) -> str:
        return "Report settings"

    @classmethod
    def stored(cls) -> Self:
        """The row itself, made without an entry in the audit trail if need be."""
        cls.objects.bulk_create([cls(pk=1)], ignore_conflicts=True)
        return cls.get()
