from config import celery


class Scheduler(celery.Scheduler):
    """A minute takes a second and a half. Hourly tasks stay hourly, so they cannot cover for a faulty sweep."""

    def setup_schedule(self):
        entries = celery.schedule()
        for entry in entries.values():
            if entry["schedule"] <= 60:
                entry["schedule"] = 1.5
        self.merge_inplace(entries)
