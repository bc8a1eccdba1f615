from django.db import migrations, models


def convert(apps, _):
    apps.get_model("later_release", "Gauge").objects.update(millimeters=models.F("millimeters") * 25.4)


class Migration(migrations.Migration):
    dependencies = [("later_release", "0001_initial")]
    operations = [migrations.RenameField("Gauge", "inches", "millimeters"), migrations.RunPython(convert)]
