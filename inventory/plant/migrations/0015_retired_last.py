from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('plant', '0014_installations_by_date'),
    ]

    operations = [
        migrations.AddIndex(
            model_name='drive',
            index=models.Index(models.ExpressionWrapper(models.Q(('retired_at__isnull', False)), models.BooleanField()), models.F('tag_key'), name='retired_last'),
        ),
    ]
