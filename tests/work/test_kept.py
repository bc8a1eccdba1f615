"""What is kept for the plan, spares, figures and feed is what would be worked out from scratch."""

import os
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from random import Random

import pytest
from django.utils import timezone
from icalendar import Calendar
from pytest import approx

from drives.errors import InputError
from inventory.condition import recording, refresh
from inventory.condition.models import Event, Flag
from inventory.plant import editing
from inventory.plant.models import Area, Drive, Plant
from inventory.plant.saving import Entry
from inventory.work import feed, flags, orders, performance, plan, stock
from inventory.work.kept import upkeep
from inventory.work.kept.backlog import Backlog, outdated
from inventory.work.kept.grounds import Grounds
from inventory.work.kept.reading import reading
from inventory.work.models import Order, Spare
from inventory.work.performance import Period
from inventory.work.periods import PERIODS, RANKINGS
from inventory.work.schedule import Schedule
from inventory.work.spares import Store
from inventory.work.trends import Trends
from tests.factories import FLAT_BELT, V_BELT, add_event, days_ago, make_drive, make_user
from tests.work import from_scratch
from tests.work.helpers import in_days

pytestmark = pytest.mark.django_db

AREAS = ("Mill", "Yard", "attic")
SEEDS = range(int(os.environ.get("LINESHAFT_TEST_EXAMPLES", 1)))


class Life:
    """Does to a plant what people and time do, at random."""

    def __init__(self, seed):
        self.random, self.added = Random(seed), 0
        self.now = datetime(2025, 2, 10, 15, tzinfo=UTC)  # the clocks change within a month

    def any(self, rows):
        return self.random.choice(list(rows.order_by("pk")) or [None])

    def add_drive(self):
        pick, self.added = self.random.choice, self.added + 1
        spec = pick(
            [V_BELT, V_BELT | {"part": "B120"}, FLAT_BELT | {"service_life": pick(["480 h", "3000 h"])}]
        )
        written = {"area": AREAS[self.added % 3], "inspection_days": pick([10, 30, 120]), "weekly_hours": 168}
        drive = make_drive(f"{pick('aBÉ')}-{self.added}", spec, days_ago(pick([3, 40, 380, 1200])), **written)
        for ago in self.random.sample([1, 20, 80, 88, 355, 1090], 3):
            with suppress(InputError):
                add_event(drive, pick(["inspected", "replaced"]), days_ago(ago))

    def record(self):
        kind, value = self.random.choice([("inspected", None), ("tension", "20 N"), ("condemned", None)])
        add_event(self.any(Drive.objects), kind, days_ago(self.random.choice([0, 2, 85])), value)

    def replace(self):
        add_event(
            self.any(Drive.objects), "replaced", self.now, detail=self.random.choice(["failed", "preventive"])
        )

    def void(self):
        recording.void(self.any(Event.objects), "Wrong drive")

    def open_order(self):
        flag = self.any(Flag.objects.open()) if self.random.random() < 0.5 else None
        task = "" if flag else self.random.choice(["replace", "inspect", "retension"])
        due = in_days(self.random.choice([0, 5, 20, 90]))
        orders.open_order(flag.drive if flag else self.any(Drive.objects), flag=flag, task=task, due=due)

    def handle_order(self):
        if order := self.any(Order.objects.open()):
            if self.random.random() < 0.8:
                orders.assign(
                    order, self.any(orders.assignees(order.drive)), in_days(self.random.randrange(30))
                )
            else:
                orders.cancel(order, "Not now")

    def do_a_job(self):
        order, _ = orders.open_order(self.any(Drive.objects), task="other")
        hours, cost = self.random.choice([None, 0, 1.25]), self.random.choice([None, Decimal("80.10")])
        orders.close(order, "other", downtime_hours=hours, cost=cost)

    def snooze(self):
        if flag := self.any(Flag.objects.open()):
            flags.snooze(flag, in_days(self.random.randint(1, 6)), "Stopped")

    def edit(self):
        drive = self.any(Drive.objects)
        changes = [{"area": self.random.choice(AREAS)}, {"inspection_days": 15}, {"name": str(self.now)}]
        editing.save_drive(Entry({"tag": drive.tag, **self.random.choice(changes)}, effective="always"))

    def retire(self):
        drive = self.any(Drive.objects)
        editing.change_service(drive, **{"back" if drive.retired_at else "retired": self.now})

    def delete(self):
        editing.delete_drive(self.any(Drive.objects))
        self.add_drive()

    def set_lead_time(self):
        days = self.random.choice([5, 14, 75])
        if self.random.random() < 0.2:
            Plant.note(lead_days=days)
        elif spare := Spare.objects.filter(
            item=(item := self.random.choice(["B112", "A-3, 152 mm wide"]))
        ).first():
            stock.set_rules(spare, lead_days=days, minimum=1, location="")
        else:
            stock.start_stocking(item, 2, lead_days=days)

    def assess(self):
        refresh.refresh(refresh.full_run_ids())

    def wait(self):
        self.now += timedelta(hours=self.random.choice([-1, 5, 11, 24, 24, 50, 170, 400]))

    def act(self):
        changes = [self.record, self.replace, self.void, self.open_order, self.open_order, self.handle_order]
        changes += [self.do_a_job, self.snooze, self.edit, self.retire, self.delete, self.set_lead_time]
        with suppress(InputError):  # as when a retired drive is worked on
            self.random.choice([*changes, self.assess, *[self.wait] * 6])()


@pytest.mark.parametrize("seed", SEEDS)
def test_through_any_actions_and_passing_days(seed, commit, monkeypatch, settings):
    life = Life(seed)
    settings.TIME_ZONE = "America/Chicago"
    monkeypatch.setattr(timezone, "now", lambda: life.now)
    monkeypatch.setattr(upkeep, "_AT_ONCE", 5)
    monkeypatch.setattr(feed, "_MOST_LISTED", 2)
    monkeypatch.setattr(performance, "_WORST", 3)
    with commit():
        for _ in range(7):
            life.add_drive()
    users = [make_user(), make_user("technician", areas=Area.objects.exclude(name="Mill"))]
    for step in range(60):
        with commit():
            life.act()
        check_that_the_rest_still_hold()
        if step % 5 == 0:
            user = life.random.choice(users)
            areas = dict(Area.objects.visible_to(user).values_list("pk", "name"))
            check_plan(user, areas, life.random)
            check_spares(user)
            check_figures(areas, life.random)
        if life.random.random() < 0.7:
            upkeep.catch_up()
            assert not outdated(Grounds(), 1)


def test_a_quiet_drive_is_worked_out_again_on_the_day_that_it_changes(commit, monkeypatch):
    """Each has one date ahead, which no other can hide. None is assessed meanwhile."""
    life = Life(0)
    monkeypatch.setattr(timezone, "now", lambda: life.now)
    with commit():
        for tag, age, interval in (("ENTERS", 1, 90), ("REPEATS", 1, 44), ("FALLS DUE", 110, 120)):
            make_drive(tag, installed=days_ago(age), inspection_days=interval)
        for tag, task, days in (("LATER", "other", 90), ("NEEDS PARTS", "replace", 20)):
            drive = make_drive(tag, installed=days_ago(1), inspection_days=300)
            orders.open_order(drive, task=task, due=in_days(days))
    quiet = 0
    for _ in range(15):
        upkeep.catch_up()
        life.now += timedelta(days=1)
        check_that_the_rest_still_hold()
        quiet += not outdated(Grounds(), 1)
    assert quiet >= 5


def check_that_the_rest_still_hold():
    """No share has changed but those known to be out of date."""
    grounds, ids = Grounds(), set(Drive.objects.values_list("pk", flat=True))
    ids -= outdated(grounds, 100)
    backlog = Backlog(grounds, ids)
    backlog.marks = [(0, pk, True) for pk in ids]
    assert backlog.ahead.changed == backlog.history.changed == set()


def check_plan(user, areas, random):
    every, task = from_scratch.jobs(areas), random.choice([None, None, "inspect"])
    expected = [job for job in every if task in (None, job.task)]
    with reading() as kept:
        jobs = Schedule(kept, areas, task).jobs()
        assert [job for start in range(0, len(jobs), 3) for job in jobs[start : start + 3]] == expected
    entries = {}
    for job in every:
        is_own = job.order and job.order.assignee == user
        key = job.order if is_own else (max(job.due.day, in_days(0)), job.task, job.week == plan.OVERDUE)
        entries.setdefault(key, []).append(f"{job.place.tag}, {job.area}")
    listed = [
        [line.split(":")[0] for line in entry["DESCRIPTION"].split("\n")[:-1]]
        for entry in Calendar.from_ical(feed.calendar(user)).walk("VEVENT")
    ]
    assert listed == [one[:2] + [f"And {len(one) - 2} more."] * (len(one) > 2) for one in entries.values()]


def check_spares(user):
    expected = from_scratch.parts(user)
    with reading() as kept:
        store = Store(kept, user)
        store.name_drives(parts := store.parts())
        for part, (key, need, uses) in zip(parts, expected, strict=True):
            assert ((part.is_demo, part.item), part.need) == (key, need)
            assert [(use.tag, use.need) for use in store.uses(part)] == [use[1:] for use in uses]
            assert part.first_tags == [tag for _, tag, _ in uses[:3]]
            assert part.visible_need == sum(need for _, _, need in uses)


def check_figures(areas, random):
    days, by = random.choice([365, *PERIODS]), random.choice(list(RANKINGS))
    plain = from_scratch.Figures(areas, days)
    with reading() as kept:
        period = Period(kept, areas, days)
        assert period.inspections_on_time() == plain.on_time()
        assert tuple(period.time_to_close()) == approx(plain.closing())
        assert tuple(period.time_between_failures()) == approx(plain.between_failures())
        worst = [
            (one.drive, one.orders, one.failures, one.downtime, one.cost) for one in period.worst_drives(by)
        ]
        assert worst == plain.worst(by)[:3]
        if days == 365:
            for trend, values in zip(Trends(period).all(), plain.by_month(), strict=True):
                assert [bar.value for bar in trend.bars] == approx(values)
