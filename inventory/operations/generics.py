"""Django's classes that are generic only in its type stubs."""

from django.core.paginator import Paginator
from django.forms.models import BaseModelForm


def allow_subscripts() -> None:
    """Lets a base class be written `ModelForm[Drive]`. django-stubs-ext would load the whole admin to do this."""
    for generic in (BaseModelForm, Paginator):
        generic.__class_getitem__ = classmethod(lambda cls, _: cls)  # type: ignore[union-attr]
