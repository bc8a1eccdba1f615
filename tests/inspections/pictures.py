from io import BytesIO

from PIL import Image


def picture(size=(400, 300), format="JPEG", **options):
    """Red on the left, blue on the right."""
    image, written = Image.new("RGB", size, "blue"), BytesIO()
    image.paste("red", (0, 0, size[0] // 2, size[1]))
    image.save(written, format, **options)
    return written.getvalue()
