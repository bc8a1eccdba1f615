"""A running plant, and what each trial does to it and asks of it."""

import json
import subprocess
from contextlib import contextmanager
from datetime import timedelta

from pytest import approx

from tests.factories import START
from tests.operations.browsing import Visitor
from tests.operations.installation import Installation, wait_for
from tests.operations.services import MailServer

WORN = 25_000  # hours, against a service life of 24,000
LOGGED = 2_000
NEARLY_WORN = 22_500  # worn out by the whole log, and not by half of it


class Plant:
    def __init__(self, installation, mail, server, inside):
        self.installation, self.mail, self.server, self._inside = installation, mail, server, inside
        self.admin = Visitor(server.url, "admin", server.password)

    def ask(self, name, *arguments):
        print(json.dumps([name, arguments]), file=self._inside.stdin, flush=True)
        return json.loads(self._inside.stdout.readline())

    def trap(self, name):
        path = self.installation.folder / name
        path.touch()
        return path

    def log_file(self, name, hours=range(LOGGED + 1)):
        path = self.installation.folder / f"{name}.csv"
        rows = (f"{(START + timedelta(hours=hour)).isoformat()},1750\n" for hour in hours)
        path.write_text("time,speed (rpm)\n" + "".join(rows))
        return path

    def upload_log(self, tag):
        """Through the pages, which hand it to a worker."""
        batch = self.admin.post("/imports/upload/", {"drive": tag}, file=self.log_file(tag)).url
        form = wait_for(
            "the preview", lambda: "drive" in (fields := self.admin.get(batch).fields()) and fields
        )
        assert self.admin.post(batch, form | {"import": "1"}).status == 200

    def record_retensioning(self, visitor, drive_id, day):
        """True if the page said that it was recorded."""
        time = (START + timedelta(days=day)).strftime("%Y-%m-%dT%H:%M")
        page = visitor.post(f"/drives/{drive_id}/record/", {"event": "retensioned", "time": time})
        return page.status == 200 and "Recorded" in page.text

    def ends_well(self, tag, hours=WORN, **facts):
        """The facts are all there, and the worn belt has been flagged once and mailed once."""
        wait_for(f"the alarm for {tag}", lambda: self.mail.orders_to_replace(tag))
        wait_for("the plant to settle", lambda: self.ask("is_idle"))
        expected = {"hours": approx(hours, abs=0.01), "flags": [["now", None]], "repeated_flags": 0}
        expected |= {"error": "", **facts}
        record = self.ask("record_of", tag)
        assert {name: record[name] for name in expected} == expected
        assert len(self.mail.orders_to_replace(tag)) == 1

    def ends_with_the_log_imported(self, tag, imports=1):
        self.ends_well(tag, NEARLY_WORN + LOGGED, imports=imports)


@contextmanager
def running_plant(folder, **variables):
    with MailServer() as mail:
        installation = Installation(
            folder, DJANGO_SETTINGS_MODULE="tests.operations.trials.settings", EMAIL_URL=mail.url, **variables
        )
        code = "from tests.operations.trials.inside import answer; answer()"
        try:
            server = installation.serve()
            with subprocess.Popen(
                [*installation.program, "shell", "--no-imports", "-c", code],
                cwd=folder,
                env=installation.environment,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            ) as inside:
                yield Plant(installation, mail, server, inside)
        finally:
            installation.stop()
