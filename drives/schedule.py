"""Reading a running schedule, such as "6am-6pm weekdays", as hours a week."""

import re
from functools import lru_cache

from drives.errors import InputError
from drives.units import split_quantity

SHIFT_HOURS = 8
_WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_NUMBER = r"\d{1,2}(?:\.\d{1,2})?"
_HOURS = r"(?:hours?|hrs?|h)\b"
_A = r" ?(?:/|per |an? |each |every )? ?"
_DAY = r"\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:days?)?\b"
_TO = r" ?(?:-|to|through|thru|until|till) ?"
_CLOCK = r"(?:(\d{1,2})(?:[:.h]?(\d\d))? ?([ap]m?\b)?)"
_ALWAYS = re.compile(r"continuous(ly)?|non-?stop|always( on)?|24 ?[/x] ?(7 ?[/x] ?)?365")
_HOURS_BY_DAYS = re.compile(r"(\d{1,2}) ?[/x] ?(\d{1,2})")
_DAY_WORDS = {
    r"week ?days?|\bm-f\b": range(5),
    r"week ?ends?": range(5, 7),
    r"daily|every ?day|all week": range(7),
}
_DAY_COUNT = re.compile(rf"(?<![\d.,:])([1-7]) ?(?:days?|d)\b(?:{_A}(?:week|wk|w)\b)?")
_FILLER = re.compile(r"\b(?:on|from|and|only|x)\b|[,&/]")
_ADVICE = "write it like “60 h”, “24/7”, “6am-6pm weekdays” or “2 shifts Mon-Fri”"


@lru_cache(maxsize=256)
def weekly_hours(written: str) -> float | None:
    """The hours a week of a schedule, or None for what is not one, such as "40 h".

    >>> weekly_hours("Mon-Fri 06:00-22:00; Sat 6am-noon")
    86.0
    """
    text = _plain(written)
    if _ALWAYS.fullmatch(text):
        return 168.0
    if pair := _HOURS_BY_DAYS.fullmatch(text):
        fewer, more = sorted(map(int, pair.groups()))
        if 1 <= fewer <= 7 and 4 <= more <= 24:
            return float(fewer * more)
    if not text or _is_a_quantity(text):
        return None
    total, taken = 0.0, set[int]()
    parts = _parts(text)
    for part in parts:
        days, count, rest = _days(part)
        hours = _hours_a_day(
            " ".join(_FILLER.sub(" ", re.sub(rf"{_A}\b(?:day|d)\b", "", rest)).split()), written
        )
        if not count:
            raise InputError(
                f"“{written}” is {hours:g} h a day, but on which days? Add them, as in "
                f"“{part} Mon-Fri” ({5 * hours:g} h a week) or “{part} every day” ({7 * hours:g} h)"
            )
        if days & taken or (len(parts) > 1 and not days):
            raise InputError(f"“{written}” may count a day twice; name each day once")
        total, taken = total + count * hours, taken | days
    return total


def schedule_understood(written: str) -> str:
    """A sentence with the hours of a schedule, or nothing for what is not one.

    >>> schedule_understood("2 shifts Mon-Fri")
    '“2 shifts Mon-Fri” is 80 h a week.'
    """
    hours = weekly_hours(written)
    return "" if hours is None else f"“{written}” is {hours:g} h a week."


def _is_a_quantity(text: str) -> bool:
    try:
        unit = split_quantity(text)[1]
    except InputError:
        return bool(re.fullmatch(r"[\d.,]+ ?h?", text))  # a faulty number, which has its own message
    return bool(re.fullmatch(r"(?!shift)[a-z]* ?((/|per) ?(week|wk))?", unit))


def _plain(written: str) -> str:
    text = " ".join(written.casefold().translate(str.maketrans("–—−×", "---x")).split())
    text = re.sub(r"(?<!\d)(\d{1,2}),(\d{1,2}) ?(?=h)", r"\1.\2 ", text)
    words = {
        r"([ap])\.m\.?": r"\1m", r"(12 ?)?noon": "12pm", r"(12 ?)?midnight": "12am",
        r"\b(one|single)\b": "1", r"\b(two|double)\b": "2", r"\bthree\b": "3", r"(?<=[a-z])\.": "",
    }  # fmt: skip
    for pattern, plain in words.items():
        text = re.sub(pattern, plain, text)
    return text


def _parts(text: str) -> list[str]:
    """Each stretch of days with its own hours. A comma parts two only where both sides are whole."""
    parts: list[str] = []
    for clause in re.split(r"[;+]", text):
        pieces = re.split(r", ", clause)
        whole = all(count and re.search(r"\d", rest) for _, count, rest in map(_days, pieces))
        parts += pieces if whole else [clause]
    return [part.strip() for part in parts if part.strip()] or [text]


def _days(text: str) -> tuple[set[int], int, str]:
    """The days that are named, how many days there are, and the text without them."""
    days: set[int] = set()

    def take(match: re.Match[str]) -> str:
        first, last = _WEEK.index(match[1][:3]), _WEEK.index((match[2] or match[1])[:3])
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
        return " "

    text = re.sub(rf"({_DAY})(?:{_TO}({_DAY}))?:?", take, text)
    for pattern, named in _DAY_WORDS.items():
        text, found = re.subn(pattern, " ", text)
        days.update(named if found else ())
    if not days and (counted := _DAY_COUNT.search(text)):
        return days, int(counted[1]), _DAY_COUNT.sub(" ", text, count=1)
    return days, len(days), text


def _hours_a_day(text: str, written: str) -> float:
    if match := re.fullmatch(rf"({_NUMBER}) ?{_HOURS}", text):
        hours = float(match[1])
    elif match := re.fullmatch(rf"([1-4])(?:[ x]+({_NUMBER})[ -]?{_HOURS})?[ -]?shifts?", text):
        hours = int(match[1]) * float(match[2] or SHIFT_HOURS)
    elif match := re.fullmatch(rf"([1-4]) ?shifts? (?:of )?({_NUMBER}) ?{_HOURS}", text):
        hours = int(match[1]) * float(match[2])
    elif match := re.fullmatch(rf"{_CLOCK}{_TO}{_CLOCK}", text):
        hours = _between(match, written)
    else:
        raise InputError(f"“{written}” does not say how many hours it runs; {_ADVICE}")
    if not 0 < hours <= 24:
        raise InputError(f"“{written}” comes to {hours:g} h a day; {_ADVICE}")
    return hours


def _between(match: re.Match[str], written: str) -> float:
    first, last = (match[1], match[2], match[3]), (match[4], match[5], match[6])
    start, end = _time_of_day(*first, written), _time_of_day(*last, written)
    # "9-5" and "6-8" are each two lengths of day, and so is "6-6pm".
    by_24_hours = any(int(hour) > 12 or hour.startswith("0") for hour, _, half in (first, last) if not half)
    if not (first[2] and last[2]) and not by_24_hours:
        raise InputError(
            f"“{written}” could be morning or evening; write am and pm, or times like 06:00-18:00"
        )
    return (end - start) % 24 or 24


def _time_of_day(hour: str, minute: str | None, half: str | None, written: str) -> float:
    hours = int(hour) + int(minute or 0) / 60
    if int(minute or 0) > 59 or not (1 <= hours < 13 if half else hours <= 24):
        raise InputError(f"“{written}” has a time that is not on the clock; {_ADVICE}")
    return hours % 12 + 12 * half.startswith("p") if half else hours
