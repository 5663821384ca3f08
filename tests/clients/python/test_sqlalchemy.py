"""SQLAlchemy's ORM on a schema that Alembic migrates."""

from datetime import datetime
from decimal import Decimal

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.operations import Operations
from sqlalchemy import orm


class Base(orm.DeclarativeBase):
    pass


class Author(Base):
    __tablename__ = "author"
    id = orm.mapped_column(sa.Integer, primary_key=True)
    name = orm.mapped_column(sa.Unicode(80), nullable=False, index=True, unique=True)
    books = orm.relationship("Book", cascade="all, delete-orphan", passive_deletes=True)


class Book(Base):
    __tablename__ = "book"
    id = orm.mapped_column(sa.Integer, primary_key=True)
    author_id = orm.mapped_column(sa.ForeignKey("author.id", ondelete="CASCADE", name="fk_author"), nullable=False)
    title = orm.mapped_column(sa.Unicode(200), comment="As on the cover")
    price = orm.mapped_column(sa.Numeric(8, 2), nullable=False, server_default="9.99")
    added = orm.mapped_column(sa.DateTime, server_default=sa.func.now())
    version = orm.mapped_column(sa.Integer, nullable=False)
    __mapper_args__ = {"version_id_col": version}  # noqa: RUF012 - SQLAlchemy's own convention


def first_migration(op):
    op.create_table("author", sa.Column("id", sa.Integer, primary_key=True), sa.Column("name", sa.Unicode(20)))
    op.create_table(
        "book",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("author_id", sa.Integer, nullable=False),
        sa.Column("heading", sa.Unicode(200), comment="As on the cover"),
        sa.Column("obsolete", sa.Boolean, server_default="0"),
        sa.Column("added", sa.DateTime, server_default=sa.func.now()),
        sa.Column("version", sa.Integer, nullable=False),
    )
    op.execute("INSERT author VALUES ('Existing')")


def second_migration(op):
    op.alter_column("author", "name", type_=sa.Unicode(80), nullable=False)
    op.create_index("ix_author_name", "author", ["name"], unique=True)
    op.alter_column("book", "heading", new_column_name="title")
    op.drop_column("book", "obsolete", mssql_drop_default=True)
    op.add_column("book", sa.Column("price", sa.Numeric(8, 2), nullable=False, server_default="9.99"))
    op.create_foreign_key("fk_author", "book", "author", ["author_id"], ["id"], ondelete="CASCADE")


@pytest.fixture(params=["pyodbc", "pymssql"])
def engine(request, database):
    connect = getattr(database, request.param)
    engine = sa.create_engine(f"mssql+{request.param}://", creator=lambda: connect(autocommit=False))
    for migration in (first_migration, second_migration):
        with engine.begin() as connection:
            migration(Operations(MigrationContext.configure(connection)))
    yield engine
    engine.dispose()


def test_the_migrated_schema_reads_back_as_the_models(engine):
    with engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []
    inspector = sa.inspect(engine)
    assert inspector.get_table_names() == ["author", "book"]
    assert [key["options"] for key in inspector.get_foreign_keys("book")] == [{"ondelete": "CASCADE"}]


def test_create_page_update_and_delete(engine):
    with orm.Session(engine) as session:
        author = Author(name="Zoë", books=[Book(title=f"Book {n:02}") for n in range(25)])
        session.add(author)
        session.commit()
        assert (author.id, [book.id for book in author.books]) == (2, list(range(1, 26)))

        page = session.scalars(sa.select(Book).order_by(Book.title.desc()).offset(10).limit(2)).all()
        assert [(book.title, book.price) for book in page] == [
            ("Book 14", Decimal("9.99")),
            ("Book 13", Decimal("9.99")),
        ]
        assert isinstance(page[0].added, datetime)

        page[0].price = Decimal("20.50")
        session.commit()
        assert session.scalar(sa.select(sa.func.sum(Book.price))) == Decimal("260.26")

        session.delete(author)
        session.commit()
        assert session.scalar(sa.select(sa.func.count()).select_from(Book)) == 0


def test_a_lost_update_is_noticed_from_the_row_count(engine):
    with orm.Session(engine, expire_on_commit=False) as session:
        book = Book(author_id=1, title="First")
        session.add(book)
        session.commit()
        with engine.begin() as other:
            other.execute(sa.update(Book).values(version=Book.version + 1))
        book.title = "Second"
        with pytest.raises(orm.exc.StaleDataError):
            session.commit()
