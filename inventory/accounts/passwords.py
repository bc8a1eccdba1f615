"""Checking a password again, lock-outs, and the mailed link that sets a new one."""

import time

from axes.models import AccessAttempt
from axes.utils import reset
from django.conf import settings
from django.contrib.auth import authenticate
from django.contrib.auth.tokens import default_token_generator
from django.db.models import Sum
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.http import urlsafe_base64_encode

from inventory.accounts.models import User
from inventory.accounts.signals import private_mail

_BETWEEN_LINKS = 600  # seconds, so that a stranger cannot flood someone's mailbox


def is_own_password(request: HttpRequest, password: str) -> bool:
    """A wrong one counts toward the lock-out, so an unattended screen is no place to guess."""
    return authenticate(request, username=request.user.get_username(), password=password) is not None


def locked_usernames() -> set[str]:
    recent = AccessAttempt.objects.filter(attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME)
    totals = recent.values("username", "ip_address").annotate(failures=Sum("failures_since_start"))
    return {row["username"] or "" for row in totals.filter(failures__gte=settings.AXES_FAILURE_LIMIT)}


def unlock(user: User) -> None:
    was_locked = user.username in locked_usernames()
    reset(username=user.username)
    if was_locked:
        user.audit({"locked_out": [True, False]})


def mail_link(user: User) -> None:
    """Goes through the outbox, so that neither a delay nor an error tells a stranger who has an account."""
    link = reverse(
        "accounts:password_set",
        args=[urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)],
    )
    # Any of these changing voids the last link, so a new one must go at once.
    state = salted_hmac(__name__, f"{user.password}{user.last_login}{user.email}").hexdigest()
    private_mail.send(
        User,
        user=user,
        key=f"password:{int(time.time() // _BETWEEN_LINKS)}:{state}",
        subject="Set your Lineshaft password",
        lines=[
            f"Your user name is {user.username}. Open the link below to choose a password.",
            f"It works once, within {settings.PASSWORD_RESET_TIMEOUT // 86400} days. "
            "If you did not expect this message, ignore it and nothing changes.",
        ],
        link=link,
    )
