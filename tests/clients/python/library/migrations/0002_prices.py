from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = (("library", "0001_initial"),)
    operations = (
        migrations.AlterField("Author", "name", models.CharField(max_length=80, unique=True)),
        migrations.RenameField("Book", "heading", "title"),
        migrations.RemoveField("Book", "obsolete"),
        migrations.AddField("Book", "price", models.DecimalField(max_digits=8, decimal_places=2, default=10)),
        migrations.AddField("Book", "details", models.JSONField(null=True)),
        migrations.AddField("Book", "added", models.DateTimeField(auto_now_add=True, null=True)),
        migrations.AddConstraint("Book", models.CheckConstraint(condition=models.Q(price__gte=0), name="not_free")),
    )
