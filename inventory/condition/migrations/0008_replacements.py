from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('condition', '0007_large_plants'),
        ('plant', '0015_retired_last'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddIndex(
            model_name='event',
            index=models.Index(condition=models.Q(('kind', 'replaced'), ('voided_at', None)), fields=['drive', 'time', 'detail'], name='replacements'),
        ),
    ]
