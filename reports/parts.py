"""A long document is laid out in parts, which are then bound, since a layout holds all its pages in memory."""

import io
import math
from collections.abc import Iterable

from reports.last_page import Block, height

MOST_ROWS = 2000.0  # of one line each, in a part: some 35 pages


def split(sections: list[Block]) -> list[list[Block]]:
    """Parts of about equal length, cut between blocks. A section that runs on has no `number` in the later part."""
    heights = [[height(block) for block in section["blocks"]] for section in sections]
    total = sum(map(sum, heights))
    share = total / max(math.ceil(total / MOST_ROWS), 1)
    parts: list[list[Block]] = [[]]
    reached = 0.0
    for number, section in enumerate(sections, 1):
        piece = {"number": number, "title": section["title"], "blocks": []}
        for block, rows in zip(section["blocks"], heights[number - 1], strict=True):
            if reached + rows / 2 > share * len(parts) and reached:
                parts.append([])
                piece = {"blocks": []} if piece["blocks"] else piece
            if not piece["blocks"]:
                parts[-1].append(piece)
            piece["blocks"].append(block)
            reached += rows
    return parts


def bind(first: bytes, rest: Iterable[bytes], page_numbers: bytes) -> bytes:
    """The whole keeps the first part's metadata and attachment. `page_numbers` has a page to lay over each."""
    from pypdf import PdfReader, PdfWriter

    whole = PdfWriter(io.BytesIO(first), keep_initial_header=True)
    for part in rest:
        whole.append(io.BytesIO(part))
    for page, number in zip(whole.pages, PdfReader(io.BytesIO(page_numbers)).pages, strict=True):
        page.merge_page(number)
        page.compress_content_streams()
    written = io.BytesIO()
    whole.write(written)
    return written.getvalue()
