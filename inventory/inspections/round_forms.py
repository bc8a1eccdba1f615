"""Choosing drives, for a round or a sheet of labels."""

from typing import Any

from django import forms
from django.db import transaction
from django.db.models import QuerySet

from inventory.accounts.models import User
from inventory.inspections.models import Round
from inventory.inspections.rounds import drives_on, set_stops
from inventory.plant.models import Area, Drive, tag_key


class TagsField(forms.CharField):
    """Cleans to drives, in the order typed."""

    def __init__(self, user: User, **options: Any) -> None:
        widget = forms.Textarea(
            {"dir": "auto", "class": "tags", "autocapitalize": "off", "spellcheck": "false"}
        )
        super().__init__(required=False, max_length=50_000, widget=widget, **options)
        self.user = user

    def clean(self, value: Any) -> list[Drive]:
        tags = {tag_key(line): line.strip() for line in super().clean(value).splitlines() if line.strip()}
        known = Drive.objects.visible_to(self.user).select_related("area").in_bulk(tags, field_name="tag_key")
        if unknown := [f"“{tag}”" for key, tag in tags.items() if key not in known]:
            raise forms.ValidationError(f"No drive has the tag {', '.join(unknown[:10])}.")
        return [known[key] for key in tags]


def _drives_in(area: Area | None) -> QuerySet[Drive]:
    drives: QuerySet[Drive] = Drive.objects.active().select_related("area")
    return drives.filter(area=area) if area else drives.none()


class RoundForm(forms.ModelForm[Round]):
    class Meta:
        model = Round
        fields = ["name"]
        widgets = {"name": forms.TextInput({"dir": "auto"})}

    def __init__(self, data: Any, user: User, instance: Round | None) -> None:
        super().__init__(data, instance=instance)
        self.fields["tags"] = TagsField(
            user,
            label="Drives",
            help_text="One tag on each line, in the order in which you walk them.",
            initial="\n".join(instance.stops.values_list("drive__tag", flat=True)) if instance else "",
        )
        self.fields["area"] = forms.ModelChoiceField(
            Area.objects.visible_to(user), label="Add every drive in", required=False, empty_label="No area"
        )

    def clean(self) -> None:
        super().clean()
        self.drives = [*self.cleaned_data.get("tags", ()), *_drives_in(self.cleaned_data.get("area"))]
        if not self.drives and not self.has_error("tags"):
            self.add_error("tags", "Name at least one drive, or choose an area that has some.")

    @transaction.atomic
    def save(self, commit: bool = True) -> Round:
        round_ = super().save()
        set_stops(round_, self.drives)
        return round_


class LabelsForm(forms.Form):
    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data)
        self.user = user
        for name, choices in (
            ("area", Area.objects.visible_to(user)),
            ("round", Round.objects.visible_to(user)),
        ):
            self.fields[name] = forms.ModelChoiceField(choices, required=False, empty_label="None")
        self.fields["tags"] = TagsField(user, label="Drives", help_text="One tag on each line.")

    def drive_ids(self) -> list[int]:
        """All that were chosen in any of the three ways, once each."""
        if not self.is_valid():
            return []
        data = self.cleaned_data
        on_round = drives_on(data["round"], self.user) if data["round"] else []
        in_area = _drives_in(data["area"]).values_list("pk", flat=True)
        ids = [*(drive.pk for drive in on_round), *in_area, *(drive.pk for drive in data["tags"])]
        return list(dict.fromkeys(ids))
