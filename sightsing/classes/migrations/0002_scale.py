from django.db import migrations, models


def _scale(default: str) -> models.CharField:
    choices = [("points", "Points: the share of notes right"), ("examiner", "Examiner: a much steeper curve")]
    return models.CharField(choices=choices, default=default, max_length=16, verbose_name="Marking scale")


class Migration(migrations.Migration):
    """The assignments that are there keep the examiner scale. Later ones get points."""

    dependencies = [("classes", "0001_initial")]

    operations = [
        migrations.AddField("assignment", "scale", _scale("examiner")),
        migrations.AlterField("assignment", "scale", _scale("points")),
    ]
