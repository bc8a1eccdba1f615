"""Makes backup.zip and report.pdf: `python -m tests.operations.version_1.make`.

It is the record of what went into them. Once version 1 is released they are never made again, since their
point is to be old. The plant is simulated, and the keys in the backup belong to nothing else.
"""

import tempfile
from datetime import datetime, timedelta
from pathlib import Path

from tests.operations.installation import Installation

HERE = Path(__file__).parent
PASSWORD = "a-long-test-password"

# Shigley's examples 17-4 and 17-1, and problem 17-26 at a lower power.
REGISTER = """\
tag,name,area,installed,kind,part,method,count,width,power,speed,service_factor,driver_diameter,driven_diameter,\
center_distance,driver_teeth,driven_teeth,pitches,weekly_hours,prior_hours
P-1,Pump (simulated),Mill,2024-01-01,v,B112,shigley,3,,10 hp,1750 rpm,1.3,7.4 in,11 in,,,,,,
F-1,Fan (simulated),Mill,2024-01-01,flat,A-3,,,6 in,15 hp,1750 rpm,1.25,6 in,18 in,96 in,,,,84,24000
C-1,Conveyor (simulated),Yard,2024-01-01,chain,40-4,,,,30 hp,2000 rpm,,,,,21,84,136,,
"""
EVENTS = """\
tag,time,event,value,note
P-1,2024-01-05T03:30,tension,70 lbf,
C-1,2024-01-03T00:00,elongation,2.5 %,
"""
# A hundred hours: one in ten at 25 hp, and the rest at 8 hp.
LOG = "time,power (hp)\n" + "".join(
    f"{datetime(2024, 1, 1) + timedelta(hours=hour)},{8 if hour % 10 != 1 else 25}\n" for hour in range(101)
)


def main():
    with tempfile.TemporaryDirectory() as folder:
        plant = Installation(Path(folder))
        for name, text in {"register": REGISTER, "events": EVENTS, "log": LOG}.items():
            Path(folder, f"{name}.csv").write_text(text)
        plant.run("migrate")
        plant.evaluate(
            f"User.objects.create_user('engineer', 'engineer@example.com', '{PASSWORD}', role='engineer').pk",
            "from inventory.accounts.models import User",
        )
        plant.run("import_register", "register.csv")
        plant.run("import_log", "log.csv", "--drive", "P-1", "--confirm")
        plant.run("import_events", "events.csv")
        plant.run(
            "report", "design", "P-1", "-o", HERE / "report.pdf", "--sign-as", "engineer", stdin=PASSWORD
        )
        print(plant.run("backup", HERE / "backup.zip"))


if __name__ == "__main__":
    main()
