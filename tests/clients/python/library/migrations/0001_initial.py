from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True
    operations = (
        migrations.CreateModel(
            "Author", [("id", models.BigAutoField(primary_key=True)), ("name", models.CharField(max_length=20))]
        ),
        migrations.CreateModel(
            "Book",
            [
                ("id", models.BigAutoField(primary_key=True)),
                ("author", models.ForeignKey("Author", models.CASCADE)),
                ("heading", models.CharField(max_length=200, db_index=True)),
                ("obsolete", models.BooleanField(default=False)),
            ],
        ),
    )
