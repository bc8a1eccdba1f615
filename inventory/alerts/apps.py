from django.apps import AppConfig


class AlertsConfig(AppConfig):
    name = "inventory.alerts"

    def ready(self) -> None:
        from inventory.accounts.signals import private_mail
        from inventory.alerts import alarms, health, outbox, webhooks  # noqa: F401 - health notes the start
        from inventory.condition.signals import flag_changed, run_finished

        for listener in (alarms, webhooks):
            flag_changed.connect(listener.on_flag_changed)
            run_finished.connect(listener.on_run_finished)
        private_mail.connect(outbox.on_private_mail)
