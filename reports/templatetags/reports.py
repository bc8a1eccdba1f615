from base64 import b64encode

from django import template

from reports import fonts

register = template.Library()


@register.filter
def svg_url(svg: str) -> str:
    """A drawing as an image of its own, lettered in the report's fonts."""
    lettered = svg.replace('font-family="sans-serif"', f'font-family="{fonts.FAMILIES}"', 1)
    return f"data:image/svg+xml;base64,{b64encode(lettered.encode()).decode()}"
