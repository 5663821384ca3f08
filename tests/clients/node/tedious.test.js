const assert = require('node:assert/strict');
const { once } = require('node:events');
const { readFileSync } = require('node:fs');
const { test } = require('node:test');
const { promisify } = require('node:util');
const { Request, TYPES } = require('tedious');
const { connect, createDatabase, request, run } = require('./server');

const fresh = async (t, options) => connect(t, await createDatabase(t), options);
const call = (connection, method, ...rest) => promisify((done) => connection[method](done, ...rest))();

function bulkLoad(connection, table, columns, rows) {
  return new Promise((resolve, reject) => {
    const load = connection.newBulkLoad(table, {}, (error, count) => (error ? reject(error) : resolve(count)));
    columns.forEach((column) => load.addColumn(...column));
    connection.execBulkLoad(load, rows);
  });
}

const VALUES = [
  [TYPES.Bit, true],
  [TYPES.TinyInt, 255],
  [TYPES.SmallInt, -32768],
  [TYPES.Int, 2147483647],
  [TYPES.BigInt, '-9007199254740993'],
  [TYPES.Real, 1.5],
  [TYPES.Float, -2.25e100],
  [TYPES.Decimal, 12345.678, { precision: 30, scale: 3 }],
  [TYPES.Numeric, -0.05, { precision: 5, scale: 2 }],
  [TYPES.Money, 123456789.1234],
  [TYPES.SmallMoney, -1.5],
  [TYPES.Char, 'ab', { length: 2 }],
  [TYPES.VarChar, 'café €'],
  [TYPES.VarChar, 'x'.repeat(100000)],
  [TYPES.NChar, '日本', { length: 2 }],
  [TYPES.NVarChar, '😀 and half of one: \ud83d'],
  [TYPES.NVarChar, 'é'.repeat(100000)],
  [TYPES.Text, 'old text'],
  [TYPES.NText, 'старый'],
  [TYPES.Binary, Buffer.from([0, 255]), { length: 2 }],
  [TYPES.VarBinary, Buffer.alloc(100000, 7)],
  [TYPES.Image, Buffer.from([1, 2])],
  [TYPES.Date, new Date('2024-02-29T00:00:00Z')],
  [TYPES.Time, new Date('1970-01-01T23:59:58.123Z')],
  [TYPES.SmallDateTime, new Date('2079-06-06T23:59:00Z')],
  [TYPES.DateTime, new Date('1753-01-01T01:02:03.500Z')],
  [TYPES.DateTime2, new Date('9999-12-31T23:59:59.999Z')],
  [TYPES.DateTimeOffset, new Date('2024-02-29T01:02:03.004Z')],
  [TYPES.UniqueIdentifier, '12345678-9ABC-DEF0-1234-56789ABCDEF0'],
];

test('every type as a parameter', async (t) => {
  const connection = await connect(t, 'master');
  for (const [type, value, options] of VALUES) {
    const rows = await run(connection, 'SELECT @v, @n', ['v', type, value, options], ['n', type, null, options]);
    assert.deepEqual(rows, [[value, null]], type.name);
  }
});

test('a transaction with a savepoint', async (t) => {
  const connection = await fresh(t);
  await run(connection, 'CREATE TABLE t (a int)');
  await call(connection, 'beginTransaction');
  await run(connection, 'INSERT t VALUES (1)');
  await call(connection, 'saveTransaction', 'one');
  await run(connection, 'INSERT t VALUES (2)');
  await call(connection, 'rollbackTransaction', 'one');
  assert.equal(connection.inTransaction, true);
  await call(connection, 'commitTransaction');
  assert.deepEqual(await run(connection, 'SELECT a, @@TRANCOUNT FROM t'), [[1, 0]]);
});

test('an error', async (t) => {
  const connection = await connect(t, 'master');
  const expected = { number: 50000, class: 16, state: 3, lineNumber: 2, message: 'no' };
  await assert.rejects(run(connection, "\nRAISERROR('no', 16, 3)"), expected);
  assert.deepEqual(await run(connection, 'SELECT 1'), [[1]]);
});

test('a cancel', async (t) => {
  const connection = await connect(t, 'master');
  setTimeout(() => connection.cancel(), 200);
  await assert.rejects(run(connection, "WAITFOR DELAY '01:00'"), { code: 'ECANCEL' });
  assert.deepEqual(await run(connection, 'SELECT 1'), [[1]]);
});

test('a reset for the next user of a pool', async (t) => {
  const connection = await connect(t, 'GraphDemo');
  await run(connection, 'CREATE TABLE #mine (a int); USE master; BEGIN TRAN');
  await call(connection, 'reset');
  const state = await run(connection, "SELECT OBJECT_ID('tempdb..#mine'), DB_NAME(), @@TRANCOUNT");
  assert.deepEqual(state, [[null, 'GraphDemo', 0]]);
});

test('a procedure with a table, an output parameter and a return status', async (t) => {
  const connection = await fresh(t);
  await run(connection, 'CREATE TYPE numbers AS TABLE (n int)');
  await run(connection, 'CREATE PROC total @t numbers READONLY, @sum int OUT AS SELECT @sum = SUM(n) FROM @t RETURN 7');
  const seen = {};
  await request('total', (built) => {
    built.addParameter('t', TYPES.TVP, { columns: [{ name: 'n', type: TYPES.Int }], rows: [[40], [2]] });
    built.addOutputParameter('sum', TYPES.Int);
    built.on('returnValue', (name, value) => (seen[name] = value));
    built.on('doneProc', (_count, _more, status) => (seen.status = status));
    connection.callProcedure(built);
  });
  assert.deepEqual(seen, { sum: 42, status: 7 });
});

test('a prepared statement', async (t) => {
  const connection = await connect(t, 'master');
  const prepared = new Request('SELECT 2 * @n', assert.ifError);
  const doubles = [];
  prepared.addParameter('n', TYPES.Int);
  prepared.on('row', ([cell]) => doubles.push(cell.value));
  connection.prepare(prepared);
  await once(prepared, 'prepared');
  for (const n of [1, 21]) {
    connection.execute(prepared, { n });
    await once(prepared, 'requestCompleted');
  }
  assert.deepEqual(doubles, [2, 42]);
});

test('a bulk load of nodes and edges', async (t) => {
  const connection = await fresh(t);
  await run(connection, 'CREATE TABLE stop (id int PRIMARY KEY) AS NODE; CREATE TABLE leg (km int) AS EDGE');
  const ids = Array.from({ length: 3000 }, (_, id) => [id]);
  assert.equal(await bulkLoad(connection, 'stop', [['id', TYPES.Int, { nullable: false }]], ids), 3000);

  const nodes = (await run(connection, 'SELECT $node_id FROM stop ORDER BY id')).flat();
  const end = (name) => [name, TYPES.NVarChar, { length: 1000, nullable: true }];
  const legs = nodes.slice(1).map((node, index) => [nodes[index], node, 2]);
  assert.equal(await bulkLoad(connection, 'leg', [end('$from_id'), end('$to_id'), ['km', TYPES.Int, {}]], legs), 2999);

  const farthest = `SELECT MAX(km) FROM (
    SELECT SUM(leg.km) WITHIN GROUP (GRAPH PATH) AS km FROM stop AS a, leg FOR PATH, stop FOR PATH AS b
    WHERE MATCH(SHORTEST_PATH(a(-(leg)->b)+)) AND a.id = @start) AS paths`;
  assert.deepEqual(await run(connection, farthest, ['start', TYPES.Int, 2900]), [[198]]);
});

test('a bulk load that fails keeps nothing', async (t) => {
  const connection = await fresh(t);
  await run(connection, 'CREATE TABLE t (id int PRIMARY KEY)');
  const ids = Array.from({ length: 50000 }, (_, id) => [id % 2000]);
  await assert.rejects(bulkLoad(connection, 't', [['id', TYPES.Int, { nullable: false }]], ids), { number: 2627 });
  assert.deepEqual(await run(connection, 'SELECT COUNT(*) FROM t'), [[0]]);
});

const strict = { encrypt: 'strict', cryptoCredentialsDetails: { ca: readFileSync(process.env.TEST_CERTIFICATE) } };
for (const [name, options, day] of [
  ['TDS 7.2', { tdsVersion: '7_2' }, '2024-02-29'],
  ['TDS 7.3A, with small packets', { tdsVersion: '7_3_A', packetSize: 512 }, new Date('2024-02-29')],
  ['TDS 7.4 with no encryption', { encrypt: false }, new Date('2024-02-29')],
  ['TDS 8', strict, new Date('2024-02-29')],
]) {
  test(name, async (t) => {
    const query = "SELECT CAST('20240229' AS date), CAST(NULL AS varchar(max)), REPLICATE('x', 8000)";
    assert.deepEqual(await run(await connect(t, 'master', options), query), [[day, null, 'x'.repeat(8000)]]);
  });
}
