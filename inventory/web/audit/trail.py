"""The entries that someone may see, and the search among them."""

import json
from datetime import date, datetime, time, timedelta

from django import forms
from django.db.models import Case, CharField, F, Q, QuerySet, When
from django.db.models.functions import Cast
from django.http import QueryDict
from django.utils import timezone
from django.utils.choices import CallableChoiceIterator

from drives.errors import InputError
from inventory.accounts import audit_index
from inventory.accounts.models import AuditEntry, User
from inventory.common.postgres import distinct_texts
from inventory.plant.models import Drive
from inventory.ui.form_fields import DateField
from inventory.web.audit.wording import MEANS, audited_models
from inventory.web.search.matching import containing
from inventory.web.users import permissions

_ADMINISTRATIVE_APPS = ("accounts", "alerts")


def visible_entries(user: User) -> QuerySet[AuditEntry]:
    administers = "administer" in user.rights
    if user.sees_every_area:
        models = audited_models().items()
        reserved = [subject for subject, model in models if model._meta.app_label in _ADMINISTRATIVE_APPS]
        return AuditEntry.objects.exclude(subject__in=[] if administers else reserved)
    seen = Q(drive_id__in=Drive.objects.visible_to(user).values("pk"))
    if administers:
        people = permissions.visible_users(user).annotate(text_id=Cast("pk", CharField())).values("text_id")
        seen |= Q(subject=User._meta.verbose_name, object_id__in=people)
    return AuditEntry.objects.filter(seen)


class SearchForm(forms.Form):
    q = forms.CharField(label="Search", required=False, max_length=200, widget=forms.SearchInput)
    tag = forms.CharField(label="Drive tag", required=False, max_length=60)
    person = forms.CharField(required=False, max_length=150, widget=forms.Select)
    via = forms.ChoiceField(label="How it was changed", required=False, choices=[("", "Any"), *MEANS.items()])
    since = DateField(label="From", required=False)
    until = DateField(label="To", required=False)

    def __init__(self, data: QueryDict, user: User) -> None:
        super().__init__(data)
        self.user, self.visible = user, visible_entries(user)
        self.fields["person"].widget.choices = CallableChoiceIterator(self._people)

    def entries(self) -> QuerySet[AuditEntry]:
        """Finds nothing if a filter is wrong, since more than was asked for could pass for the answer."""
        if not self.is_valid():
            return self.visible.none()
        asked = self.cleaned_data
        tests = {
            "drive_id": asked["tag"],
            "username": asked["person"],
            "via": asked["via"],
            "time__gte": asked["since"] and _midnight(asked["since"]),
            "time__lt": asked["until"] and _midnight(asked["until"] + timedelta(days=1)),
        }
        entries = self.visible.filter(**{test: value for test, value in tests.items() if value})
        return _having(entries, asked["q"].split()) if asked["q"] else entries

    def clean_tag(self) -> int | None:
        tag = self.cleaned_data["tag"]
        try:
            return Drive.objects.visible_to(self.user).tagged(tag).pk if tag else None
        except InputError:
            raise forms.ValidationError("No drive has this tag.") from None

    def clean(self) -> None:
        for name in ("since", "until"):
            if (day := self.cleaned_data.get(name)) and not 1900 <= day.year <= 2999:
                self.add_error(name, "Check the year.")

    def _people(self) -> list[tuple[str, str]]:
        if self.user.sees_every_area:
            names = distinct_texts(self.visible, F("username"))
        else:
            names = list(self.visible.order_by().values_list("username", flat=True).distinct())
        return [(name, name or "Anyone") for name in sorted({*names, self["person"].data or "", ""})]


def _having(entries: QuerySet[AuditEntry], words: list[str]) -> QuerySet[AuditEntry]:
    found = Q()
    for word in words:
        escaped = json.dumps(word)[1:-1]  # SQLite keeps other scripts as escapes
        found &= containing(word, *audit_index.SEARCHED) | (
            Q() if escaped == word else containing(escaped, "text")
        )
    # Shown the words, PostgreSQL takes any for rare, and reads every entry where the latest would do.
    has_them = Case(When(found, then=True), default=False)
    return entries.alias(text=audit_index.TEXT).filter(audit_index.may_have(words)).filter(has_them)


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time(), timezone.get_default_timezone())
