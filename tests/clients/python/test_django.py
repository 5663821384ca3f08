"""Django with mssql-django: its own applications' migrations, and those of `library`."""

from decimal import Decimal
from io import StringIO

import django
import pytest
from django.conf import settings
from django.core.management import call_command
from django.core.paginator import Paginator
from django.db import IntegrityError, connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import Count, F, Sum
from drivers import ODBC_DRIVER, PASSWORD


@pytest.fixture
def migrated(database):
    if not settings.configured:
        options = {"driver": ODBC_DRIVER, "extra_params": "TrustServerCertificate=yes"}
        server = {"ENGINE": "mssql", "HOST": "127.0.0.1", "PORT": database.port, "USER": "sa", "PASSWORD": PASSWORD}
        settings.configure(
            DATABASES={"default": {**server, "OPTIONS": options}},
            INSTALLED_APPS=["django.contrib.contenttypes", "django.contrib.auth", "library"],
            USE_TZ=True,
        )
        django.setup()
    connection.settings_dict["NAME"] = database.name
    call_command("migrate", "library", "0001", verbosity=0)
    call_command("migrate", verbosity=0)
    yield MigrationLoader(connection).project_state().apps
    connection.close()


def test_the_schema_reads_back_and_migrates_backwards(migrated):
    models = StringIO()
    call_command("inspectdb", "library_author", "library_book", stdout=models)
    for field in (
        "name = models.CharField(unique=True, max_length=80",
        "author = models.ForeignKey(LibraryAuthor",
        "price = models.DecimalField(max_digits=8, decimal_places=2)",
    ):
        assert field in models.getvalue()
    call_command("migrate", "library", "zero", verbosity=0)
    tables = connection.introspection.table_names()
    assert ("auth_user" in tables, "library_book" in tables) == (True, False)


def test_create_page_update_and_delete(migrated):
    authors, book = migrated.get_model("library.Author").objects, migrated.get_model("library.Book")
    books = book.objects
    author = authors.create(name="Zoë")
    books.bulk_create(book(author=author, title=f"Book {n:02}", details={"pages": n}) for n in range(25))

    page = Paginator(books.select_related("author").order_by("-title"), 10).page(3)
    assert [(each.title, each.author.name) for each in page][:2] == [("Book 04", "Zoë"), ("Book 03", "Zoë")]
    assert books.get(details__pages=7).title == "Book 07"
    assert list(authors.annotate(books=Count("book")).values_list("name", "books")) == [("Zoë", 25)]

    assert books.filter(title__icontains="book 1").update(price=F("price") + Decimal("0.5")) == 10
    with transaction.atomic(), pytest.raises(IntegrityError), transaction.atomic():
        books.update(price=-1)
    assert books.aggregate(total=Sum("price")) == {"total": Decimal(255)}

    assert author.delete()[0] == 26
    assert not books.exists()
