from django.apps import AppConfig
from django.db.models.signals import post_delete, post_save


class WorkConfig(AppConfig):
    name = "inventory.work"

    def ready(self) -> None:
        from inventory.condition.models import Event
        from inventory.condition.signals import flag_changed, run_finished
        from inventory.plant.signals import demo_removing
        from inventory.work import following, run_in

        post_save.connect(following.on_event_saved, Event)
        post_delete.connect(following.on_event_deleted, Event)
        demo_removing.connect(following.on_demo_removing)
        flag_changed.connect(run_in.on_flag_changed)
        run_finished.connect(run_in.follow_hours)
