from django.db import migrations, models

_HELP = "Cast when a vote took away the marks for a near miss. It keeps the grade that it gave."


class Migration(migrations.Migration):
    """The votes that are there become all or nothing, as they were cast. Later ones are not."""

    dependencies = [("reviews", "0004_copy_assignments")]

    operations = [
        migrations.AddField("vote", "is_all_or_nothing", models.BooleanField(default=True, help_text=_HELP)),
        migrations.AlterField("vote", "is_all_or_nothing", models.BooleanField(default=False, help_text=_HELP)),
    ]
