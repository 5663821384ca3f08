// Connections through tedious to the server that run.sh started.
const { randomUUID } = require('node:crypto');
const { promisify } = require('node:util');
const { Connection, Request } = require('tedious');

const port = Number(process.env.TEST_PORT);
const password = process.env.MSSQL_SA_PASSWORD;

/** Connects for the length of test `t`. */
async function connect(t, database, options = {}) {
  const connection = new Connection({
    server: 'localhost',
    authentication: { type: 'default', options: { userName: 'sa', password } },
    options: { port, database, trustServerCertificate: true, rowCollectionOnRequestCompletion: true, ...options },
  });
  t.after(() => connection.close());
  await promisify(connection.connect).call(connection);
  return connection;
}

/** Makes an empty database, and returns its name. */
async function createDatabase(t) {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await run(await connect(t, 'master'), `CREATE DATABASE ${name}`);
  return name;
}

/** Builds a request, hands it to `send`, and resolves to its rows as arrays. */
function request(sql, send) {
  return new Promise((resolve, reject) => {
    const done = (error, _count, rows) =>
      error ? reject(error) : resolve(rows.map((row) => row.map((cell) => cell.value)));
    send(new Request(sql, done));
  });
}

/** Runs a batch, or with parameters (each `[name, type, value, options]`) a call of sp_executesql. */
function run(connection, sql, ...parameters) {
  return request(sql, (built) => {
    parameters.forEach((parameter) => built.addParameter(...parameter));
    return parameters.length ? connection.execSql(built) : connection.execSqlBatch(built);
  });
}

module.exports = { connect, createDatabase, password, port, request, run };
