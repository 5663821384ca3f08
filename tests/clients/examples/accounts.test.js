// Node's test runner: one server for the file, and a fresh copy of the template database for each test.
const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { randomUUID } = require('node:crypto');
const { once } = require('node:events');
const { createInterface } = require('node:readline');
const { after, before, test } = require('node:test');
const sql = require('mssql');

const password = 'Test-Passw0rd';
let server, config, master;

before(async () => {
  const flags = ['serve', '--ephemeral', '--listen', '127.0.0.1:0', '--init', `${__dirname}/schema.sql`];
  const env = { ...process.env, MSSQL_SA_PASSWORD: password };
  server = spawn(process.env.HOPSQL_BIN ?? 'hopsql', flags, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const [line] = await once(createInterface(server.stdout), 'line'); // "listening on HOST:PORT"
  const port = Number(line.split(':').pop());
  config = { server: 'localhost', port, user: 'sa', password, options: { trustServerCertificate: true } };
  master = await new sql.ConnectionPool(config).connect();
});

after(async () => {
  await master?.close();
  server.kill();
});

async function freshDatabase(t) {
  const database = `test_${randomUUID().replaceAll('-', '')}`;
  await master.batch(`CREATE DATABASE ${database} AS COPY OF template`);
  const pool = await new sql.ConnectionPool({ ...config, database }).connect();
  t.after(async () => {
    await pool.close();
    await master.batch(`ALTER DATABASE ${database} SET SINGLE_USER WITH ROLLBACK IMMEDIATE; DROP DATABASE ${database}`);
  });
  return pool;
}

for (const amount of [30, 100]) {
  test(`a withdrawal of ${amount} starts from the template`, async (t) => {
    const db = await freshDatabase(t);
    const { recordset } = await db.query`UPDATE account SET balance -= ${amount} OUTPUT inserted.balance WHERE id = 1`;
    assert.equal(recordset[0].balance, 100 - amount);
  });
}

test('an overdraft is refused', async (t) => {
  const db = await freshDatabase(t);
  await assert.rejects(db.query`UPDATE account SET balance -= 51 WHERE id = 2`, { number: 547 });
});
