from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordResetForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy
from django.views.decorators.debug import sensitive_post_parameters

from inventory.accounts import passwords
from inventory.accounts.access import UserRequest, requires
from inventory.accounts.audit import acting
from inventory.accounts.forms import PasswordChangeForm, ProfileForm


@requires("view")
@sensitive_post_parameters()
def profile(request: UserRequest) -> HttpResponse:
    form = ProfileForm(request.POST if request.method == "POST" else None, request)
    if form.is_valid():
        form.store()
        messages.success(request, "Your profile is saved.")
        return redirect("accounts:profile")
    return render(request, "accounts/profile.html", {"form": form})


@requires("view")
@sensitive_post_parameters()
def password_change(request: UserRequest) -> HttpResponse:
    form = PasswordChangeForm(request.POST if request.method == "POST" else None, request)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, "Your password is changed, and your other devices are logged out.")
        return redirect("accounts:profile")
    context = {"title": "Change your password", "form": form, "back": reverse("accounts:profile")}
    return render(request, "web/form_page.html", context)


@login_not_required
def password_reset(request: HttpRequest) -> HttpResponse:
    form = PasswordResetForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        for user in form.get_users(form.cleaned_data["email"]):
            passwords.mail_link(user)
        messages.info(request, "If an account has that address, a link to set its password is on the way.")
        return redirect("accounts:login")
    return render(request, "accounts/password_reset.html", {"form": form})


class PasswordSetView(auth_views.PasswordResetConfirmView):
    template_name = "accounts/password_set.html"
    success_url = reverse_lazy("accounts:login")

    def form_valid(self, form: Any) -> HttpResponse:
        with acting(form.user, "page"):
            passwords.unlock(form.user)
            messages.success(self.request, "Your password is set. Log in with it.")
            return super().form_valid(form)
