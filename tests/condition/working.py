"""The test drives' lives, worked here in the book's inch units without the product's formulas."""

import math
from datetime import timedelta

from tests.factories import START

HP, LBF, RPM = 745.69987158227, 4.4482216152605, math.pi / 30

# Three B112 belts on 7.4 in and 11 in sheaves: Shigley's Eqs. 17-2, 17-21 to 17-27 and Tables 17-16, 17-17.
SMALL, LARGE, PITCH_LENGTH = 7.4, 11.0, 113.8
_A = PITCH_LENGTH - math.pi / 2 * (SMALL + LARGE)
CENTERS = (_A + math.sqrt(_A**2 - 2 * (LARGE - SMALL) ** 2)) / 4
GRIP = math.exp(0.5123 * (math.pi - 2 * math.asin((LARGE - SMALL) / (2 * CENTERS))))


def after(hours):
    return START + timedelta(hours=hours)


def feet_per_minute(rpm):
    return math.pi * SMALL * rpm / 12


def passes_per_hour(rpm=1750):
    return feet_per_minute(rpm) * 720 / PITCH_LENGTH


def pull_lbf(hp, rpm=1750):
    return 33000 * hp * 1.3 / 3 / feet_per_minute(rpm)


def centrifugal_lbf(rpm=1750):
    return 0.965 * (feet_per_minute(rpm) / 1000) ** 2


def needed_tension_lbf(hp, rpm=1750):
    return pull_lbf(hp, rpm) / 2 * (GRIP + 1) / (GRIP - 1) + centrifugal_lbf(rpm)


def v_life_passes(hp, rpm=1750, tension_lbf=None):
    pull = pull_lbf(hp, rpm)
    tight = max(
        (tension_lbf or needed_tension_lbf(10)) + pull / 2, centrifugal_lbf(rpm) + pull * GRIP / (GRIP - 1)
    )
    return min(1e9, 1 / sum(((tight + 576 / diameter) / 1193) ** 10.926 for diameter in (SMALL, LARGE)))


def v_life_hours(hp, rpm=1750, tension_lbf=None):
    return v_life_passes(hp, rpm, tension_lbf) / passes_per_hour(rpm)


def flags_of(condition):
    return {(flag["action"], flag["cause"]): flag["level"] for flag in condition["flags"]}
