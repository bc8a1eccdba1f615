"""Figures in the reader's units, which the context names as `units`. Built in to every template."""

from typing import Any

from django import template
from django.template import Context

from drives import figures
from drives.units import Dimension

register = template.Library()


@register.simple_tag(takes_context=True)
def show(context: Context, value: Any, dimension: Dimension, digits: int = 3) -> str:
    """`{% show condition.tension "force" %}`"""
    return figures.show(None if value == "" else value, dimension, context.get("units") or "si", digits)


@register.simple_tag(takes_context=True)
def say(context: Context, message: object) -> str:
    """A message that may hold figures: `{% say flag.reason %}`"""
    return figures.localize(str(message), context.get("units") or "si")
