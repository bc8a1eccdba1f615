from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('condition', '0008_replacements'),
        ('plant', '0015_retired_last'),
        ('work', '0005_large_plants'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name='order',
            name='work_order_state_329e26_idx',
        ),
        migrations.AddIndex(
            model_name='order',
            index=models.Index(fields=['state', 'due', 'id'], name='by_state_and_due'),
        ),
    ]
