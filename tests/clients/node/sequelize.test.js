const assert = require('node:assert/strict');
const { test } = require('node:test');
const { DataTypes, Op, Sequelize, UniqueConstraintError } = require('sequelize');
const { createDatabase, password, port } = require('./server');

const id = { type: DataTypes.INTEGER, primaryKey: true, autoIncrement: true };
const price = { type: DataTypes.DECIMAL(8, 2), allowNull: false, defaultValue: 10 };

async function firstMigration(schema) {
  await schema.createTable('authors', { id, name: DataTypes.STRING(20) });
  await schema.createTable('books', {
    id,
    authorId: { type: DataTypes.INTEGER, references: { model: 'authors', key: 'id' }, onDelete: 'CASCADE' },
    heading: DataTypes.STRING(200),
    obsolete: { type: DataTypes.BOOLEAN, defaultValue: false },
    createdAt: DataTypes.DATE,
  });
}

async function secondMigration(schema) {
  await schema.changeColumn('authors', 'name', { type: DataTypes.STRING(80), allowNull: false });
  await schema.addIndex('authors', ['name'], { unique: true });
  await schema.renameColumn('books', 'heading', 'title');
  await schema.removeColumn('books', 'obsolete');
  await schema.addColumn('books', 'price', price);
}

async function migrated(t) {
  const options = { dialect: 'mssql', host: 'localhost', port, logging: false };
  const sequelize = new Sequelize(await createDatabase(t), 'sa', password, options);
  t.after(() => sequelize.close());
  await firstMigration(sequelize.getQueryInterface());
  await secondMigration(sequelize.getQueryInterface());
  return sequelize;
}

test('Sequelize reads a migrated schema back', async (t) => {
  const schema = (await migrated(t)).getQueryInterface();
  const columns = Object.entries(await schema.describeTable('books'));
  assert.deepEqual(Object.fromEntries(columns.map(([name, column]) => [name, [column.type, column.allowNull]])), {
    id: ['INT', false],
    authorId: ['INT', true],
    title: ['NVARCHAR(200)', true],
    createdAt: ['DATETIMEOFFSET', true],
    price: ['DECIMAL', false],
  });
  const indexes = await schema.showIndex('authors');
  assert.ok(indexes.some((index) => index.name === 'authors_name' && index.unique));
  const [key] = await schema.getForeignKeyReferencesForTable('books');
  assert.deepEqual([key.columnName, key.referencedTableName], ['authorId', 'authors']);
});

test('Sequelize creates, pages through, updates and deletes rows', async (t) => {
  const sequelize = await migrated(t);
  const Author = sequelize.define('author', { name: DataTypes.STRING }, { timestamps: false });
  const Book = sequelize.define('book', { title: DataTypes.STRING, price }, { updatedAt: false });
  Book.belongsTo(Author);

  const author = await Author.create({ name: 'Zoë' });
  await assert.rejects(Author.create({ name: 'ZOË' }), UniqueConstraintError);
  const titles = Array.from({ length: 25 }, (_, n) => `Book ${String(n).padStart(2, '0')}`);
  await sequelize.transaction((transaction) =>
    Book.bulkCreate(titles.map((title) => ({ title, authorId: author.id })), { transaction }));

  const page = await Book.findAndCountAll({ include: Author, order: [['title', 'DESC']], offset: 10, limit: 2 });
  assert.equal(page.count, 25);
  assert.deepEqual(page.rows.map((book) => [book.title, book.author.name]), [['Book 14', 'Zoë'], ['Book 13', 'Zoë']]);

  assert.deepEqual(await Book.update({ price: 10.5 }, { where: { title: { [Op.like]: 'book 1%' } } }), [10]);
  await Book.upsert({ id: page.rows[0].id, price: 20.5 });
  assert.equal(await Book.sum('price'), 265);

  await author.destroy();
  assert.equal(await Book.count(), 0);
});
