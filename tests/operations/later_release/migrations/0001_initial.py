import datetime
import decimal
import uuid

from django.db import migrations, models

ROW = {
    "inches": 0.1 + 0.2,
    "note": "皮带 \"تسمه\"\n\\",
    "moment": datetime.datetime(2024, 3, 1, 6, 0, 0, 123456, datetime.UTC),
    "clock": datetime.time(6, 30, 0, 7),
    "lasted": datetime.timedelta(days=-1, microseconds=5),
    "price": decimal.Decimal("12.30"),
    "key": uuid.UUID(int=7),
    "blob": bytes(range(256)),
    "details": {"a": [1, 2.5, None]},
    "limit": float("inf"),
}


class Migration(migrations.Migration):
    operations = [
        migrations.CreateModel(
            "Gauge",
            [
                ("id", models.BigAutoField(primary_key=True)),
                ("inches", models.FloatField()),
                ("note", models.TextField()),
                ("moment", models.DateTimeField()),
                ("touched", models.DateTimeField(auto_now=True)),
                ("clock", models.TimeField()),
                ("lasted", models.DurationField()),
                ("price", models.DecimalField(max_digits=6, decimal_places=2)),
                ("key", models.UUIDField()),
                ("blob", models.BinaryField()),
                ("details", models.JSONField()),
                ("limit", models.FloatField()),
            ],
        ),
        migrations.RunPython(lambda apps, _: apps.get_model("later_release", "Gauge").objects.create(**ROW)),
    ]
