from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core import signing
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.csrf import csrf_exempt

from inventory.accounts.access import UserRequest, requires
from inventory.accounts.models import User
from inventory.alerts.forms import PreferenceForm
from inventory.alerts.letter import UNSUBSCRIBE_SALT
from inventory.alerts.models import Preference


@requires("view")
def preferences(request: UserRequest) -> HttpResponse:
    form = PreferenceForm(request.POST if request.method == "POST" else None, request.user)
    if form.is_valid():
        form.store()
        messages.success(request, "Your alerts are saved.")
        return redirect("alerts:preferences")
    return render(request, "alerts/preferences.html", {"title": "Your alerts", "form": form})


@login_not_required
@csrf_exempt  # a mail program's own unsubscribe button posts here; the signed link is the proof
def unsubscribe(request: HttpRequest, token: str) -> HttpResponse:
    """A GET only asks, because mail scanners follow links."""
    try:
        reader = get_object_or_404(User, pk=signing.Signer(salt=UNSUBSCRIBE_SALT).unsign(token))
    except signing.BadSignature:
        raise Http404 from None
    done = request.method == "POST"
    if done:
        off = {"alarms": False, "digest": False, "escalations": False}
        Preference.objects.update_or_create(user=reader, defaults=off)
    return render(request, "alerts/unsubscribe.html", {"reader": reader, "done": done})
