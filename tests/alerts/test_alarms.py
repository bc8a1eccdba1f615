from datetime import UTC, datetime

import pytest
from django.core.management import call_command
from django.db import transaction
from django.utils import timezone

from inventory.alerts import alarms, audience, digest, tasks
from inventory.alerts.models import Message, Notice, Preference, Schedule
from inventory.condition.models import AssessmentRun, Condition, Flag
from inventory.condition.signals import flags_changed, run_finished
from inventory.condition.tasks import assess_plant
from inventory.plant.models import Drive
from tests.alerts.conftest import open_flag
from tests.factories import make_drive, make_user

pytestmark = pytest.mark.django_db


@pytest.fixture
def finish(commit):
    def finish_run():
        with commit():
            run_finished.send(Condition)

    return finish_run


def readers(mailoutbox, subject=""):
    return sorted(mail.to[0].split("@")[0] for mail in mailoutbox if mail.subject.startswith(subject))


def test_a_run_of_many_batches_is_one_message_each_and_repeats_nothing(commit, mailoutbox, settings):
    make_user(), make_user("viewer")
    drives = [make_drive(f"P-{number}") for number in range(26)]  # never inspected since 2024
    for _ in range(2):
        with commit():
            assess_plant()
        call_command("send_alerts")
        tasks.sweep()
    assert readers(mailoutbox) == ["engineer", "viewer"]
    for drive in drives:
        assert f"{settings.SITE_URL}/drives/{drive.pk}/\n" in mailoutbox[0].body


def test_the_notice_stands_or_falls_with_its_flag():
    make_user()
    drive = make_drive()
    with pytest.raises(RuntimeError), transaction.atomic():
        open_flag(drive)
        assert Notice.objects.count() == 1
        raise RuntimeError
    assert not Notice.objects.exists()


def test_each_hears_only_of_areas_they_see_and_follow_in_their_units(finish, mailoutbox):
    mill, yard = make_drive("M-1"), make_drive("Y-1", area="Yard")
    Drive.objects.filter(pk=mill.pk).update(is_demo=True)
    make_user("technician", areas=[mill.area], units="us")
    Preference.objects.create(user=make_user()).muted_areas.add(mill.area)
    Preference.objects.create(user=make_user("viewer"), alarms=False)
    open_flag(mill), open_flag(yard), open_flag(yard, "later", "soon")
    finish()
    engineer, technician = sorted(mailoutbox, key=lambda mail: mail.to)
    assert (engineer.subject, technician.subject) == (
        "Act now: Retension Y-1",
        "Act now: Retension M-1 (simulated)",
    )
    assert "445 N needed" in engineer.body and "M-1" not in engineer.body
    assert "100 lbf needed" in technician.body and "Y-1" not in technician.body


def test_a_flag_that_closed_or_went_out_of_sight_is_no_alarm(finish, mailoutbox):
    mill, yard = make_drive("M-1"), make_drive("Y-1", area="Yard")
    user = make_user(areas=[mill.area, yard.area])
    closed, _ = open_flag(mill), open_flag(yard)
    Flag.objects.filter(pk=closed.pk).update(closed_at=timezone.now())
    user.areas.remove(yard.area)
    finish()
    assert mailoutbox == []
    user.areas.add(yard.area)
    finish()
    assert [mail.subject for mail in mailoutbox] == ["Act now: Retension Y-1"]


def test_a_newcomer_gets_what_is_open_and_unacknowledged(finish, mailoutbox):
    user = make_user(email="")
    open_flag(make_drive("P-1")), open_flag(make_drive("P-2"), acknowledged_at=timezone.now())
    finish()
    user.email = "engineer@example.com"
    user.save()
    finish(), finish()
    assert [mail.subject for mail in mailoutbox] == ["Act now: Retension P-1"]


def test_a_change_to_one_drive_costs_the_same_with_any_number_of_users(
    commit, mailoutbox, django_assert_max_num_queries
):
    calm, urgent = make_drive("C-1"), make_drive("U-1")
    open_flag(urgent)
    for number in range(10):
        make_user(username=f"joined-{number}")
    with django_assert_max_num_queries(9):
        run_finished.send(Condition, drive_ids=[calm.pk])
    with commit():
        run_finished.send(Condition, drive_ids=[urgent.pk])
    assert len(mailoutbox) == 10
    with commit(), django_assert_max_num_queries(11):  # they have all been told
        run_finished.send(Condition, drive_ids=[urgent.pk])
    assert len(mailoutbox) == 10


def test_a_flag_raised_again_is_told_again(finish, mailoutbox):
    make_user()
    flag = open_flag(make_drive())
    finish()
    flag.raised_at = timezone.now()
    flag.save()
    flags_changed.send(Flag, flags=[flag], change="raised")
    finish()
    assert len(mailoutbox) == 2


def test_a_long_list_is_capped_worst_first(finish, mailoutbox):
    make_user()
    drive = make_drive()
    for cause in range(audience.MOST_LISTED + 4):
        open_flag(drive, str(cause))
    open_flag(make_drive("H-1"), discard=True)
    finish(), finish()
    (mail,) = mailoutbox
    assert mail.subject == f"Act now: Retension H-1 and {audience.MOST_LISTED + 4} more"
    assert mail.body.count("[NOW]") == audience.MOST_LISTED and "And 5 more" in mail.body


def test_the_sweep_waits_for_a_run_but_not_for_ever(mailoutbox, wait):
    make_user()
    AssessmentRun.objects.create()
    open_flag(make_drive())
    wait(minutes=3)
    tasks.sweep()
    assert mailoutbox == []
    wait(seconds=alarms.RUN_LIMIT.total_seconds())
    tasks.sweep()
    assert len(mailoutbox) == 1


def test_the_sweep_finishes_for_a_command_that_was_killed(mailoutbox, wait):
    make_user()
    open_flag(make_drive())
    Condition.objects.update(assessed_at=timezone.now())
    tasks.sweep()
    assert mailoutbox == []
    wait(minutes=2)
    tasks.sweep()
    assert len(mailoutbox) == 1


def test_an_unacknowledged_flag_escalates_once_to_those_in_charge(finish, mailoutbox, wait):
    drive = make_drive()
    for role in ("viewer", "technician", "engineer", "administrator", "superuser"):
        make_user(role)
    make_user(username="elsewhere", areas=[])
    open_flag(drive), open_flag(make_drive("P-2"), acknowledged_at=timezone.now())
    finish()
    wait(hours=23)
    tasks.sweep()
    assert readers(mailoutbox, "Not acknowledged") == []
    for _ in range(2):
        wait(hours=2)
        tasks.sweep()
    assert readers(mailoutbox, "Not acknowledged") == ["administrator", "engineer", "superuser"]
    assert "Not acknowledged: Retension P-1" in {mail.subject for mail in mailoutbox}


def test_the_digest_goes_once_a_day_and_never_empty(mailoutbox, wait):
    drive = make_drive()
    make_user(), make_user("viewer", areas=[])
    Preference.objects.create(user=make_user("technician"), digest=False)
    open_flag(drive, level="soon")
    open_flag(drive, "snoozed", "soon", snoozed_until="2999-01-01")
    tasks.sweep()
    assert mailoutbox == []
    wait(days=3)
    tasks.sweep()
    Schedule.note(digest_due_at=timezone.now())  # as if the worker had died before moving it on
    tasks.sweep()
    assert [(mail.to, mail.subject) for mail in mailoutbox] == [
        (["engineer@example.com"], "Daily digest: 1 soon")
    ]
    wait(days=1)
    tasks.sweep()
    assert len(mailoutbox) == 2


def test_the_digest_keeps_the_plants_hour_when_the_clocks_change(settings):
    settings.TIME_ZONE = "America/Chicago"  # UTC-6, and UTC-5 from 10 March 2024
    assert digest.next_due(6, datetime(2024, 3, 9, 11, 59, tzinfo=UTC)) == datetime(
        2024, 3, 9, 12, tzinfo=UTC
    )
    assert digest.next_due(6, datetime(2024, 3, 9, 12, tzinfo=UTC)) == datetime(2024, 3, 10, 11, tzinfo=UTC)


def test_old_mail_is_forgotten_only_once_it_is_sent(wait):
    user = make_user()
    Message.objects.create(user=user, key="sent", sent_at=timezone.now())
    Message.objects.create(user=user, key="unsent")
    wait(days=91)
    tasks.forget_old()
    assert Message.objects.get().key == "unsent"
