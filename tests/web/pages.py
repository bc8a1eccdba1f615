"""Reading a page as its user sees it."""

import html
import re

from django.utils.html import strip_tags


def text_of(response):
    body = re.sub(r"</(?:dt|dd|td|th|b|span|p)>", " ", response.content.decode())
    return " ".join(html.unescape(strip_tags(body)).split())


def as_posted(response, **changes):
    """What a browser would send back from a page's drive and spec forms."""
    forms = (response.context["form"], response.context["spec"])
    values = {field.name: field.value() for form in forms for field in form}
    return {name: "" if value is None else value for name, value in values.items()} | changes
