//! What each common error ends, with XACT_ABORT off and on, and what a TRY block finds.

use hopsql_testkit::{Client, Server};

use Reach::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Reach {
    Statement,
    /// The procedure ends, and its caller goes on.
    Scope,
    Batch,
    /// The batch ends and the transaction rolls back.
    Transaction,
}

/// Babelfish's lists, drawn from its ErrorMapping runs against SQL Server:
/// babelfish_extensions, contrib/babelfishpg_tsql/src/err_handler.c.
const BABELFISH: &[(i32, Reach, &str)] = &[
    (220, Statement, "DECLARE @small tinyint = 300"),
    (232, Statement, "DECLARE @small smallint = 1e10"),
    (512, Statement, "DECLARE @one int = (SELECT id FROM parent)"),
    (515, Statement, "INSERT parent VALUES (NULL, 'a')"),
    (517, Statement, "PRINT DATEADD(year, 9000, GETDATE())"),
    (535, Statement, "PRINT DATEDIFF(nanosecond, '2000-01-01', '2020-01-01')"),
    (547, Statement, "INSERT child VALUES (99)"),
    (550, Statement, "INSERT positive VALUES (-1, 'a')"),
    (574, Statement, "DROP DATABASE other"),
    (2627, Statement, "INSERT parent VALUES (1, 'a')"),
    (2732, Statement, "RAISERROR(1, 16, 1)"),
    (6401, Statement, "ROLLBACK TRAN nowhere"),
    (8115, Statement, "DECLARE @big int = 2147483647; SET @big += 1"),
    (8134, Statement, "PRINT 1 / 0"),
    (201, Statement, "EXEC takes_one"),
    (8143, Statement, "EXEC takes_two @a = 1, @a = 2"),
    (8144, Statement, "EXEC takes_one 1, 2"),
    (8145, Statement, "EXEC takes_one @b = 1"),
    (8146, Statement, "EXEC recurses 1"),
    (8179, Statement, "EXEC sp_execute 12345"),
    (2741, Statement, "SET DATEFORMAT xyz"),
    (16915, Statement, "DECLARE c CURSOR LOCAL FOR SELECT 1; DECLARE c CURSOR LOCAL FOR SELECT 1"),
    (16950, Statement, "DECLARE @c CURSOR; OPEN @c"),
    (217, Transaction, "EXEC recurses"),
    (289, Transaction, "PRINT DATEFROMPARTS(2020, 13, 1)"),
    (293, Transaction, "PRINT CAST('x' AS smallmoney)"),
    (547, Transaction, "ALTER TABLE parent ADD CHECK (id > 5)"),
    (1505, Transaction, "CREATE UNIQUE INDEX by_name ON parent (name)"),
    (2714, Transaction, "CREATE TABLE parent (a int)"),
    (3609, Transaction, "INSERT guarded VALUES (1)"),
    (3623, Transaction, "PRINT SQRT(-1)"),
    (3728, Transaction, "ALTER TABLE parent DROP CONSTRAINT nothing"),
    (4712, Transaction, "TRUNCATE TABLE parent"),
    (4901, Transaction, "ALTER TABLE parent ADD more int NOT NULL"),
    (8106, Transaction, "SET IDENTITY_INSERT parent ON"),
];

/// SQL Server's documentation of TRY...CATCH (errors in name resolution) and of THROW.
const DOCUMENTED: &[(i32, Reach, &str)] =
    &[(208, Scope, "SELECT * FROM missing"), (50001, Batch, "THROW 50001, 'no', 1")];

/// Recordings in mirek/bitsql: docs/design/fidelity-traps.md, and harness/corpus/catalog/ddl-errors.
const RECORDED: &[(i32, Reach, &str)] = &[
    (241, Transaction, "PRINT CAST('13/1/2024' AS date)"),
    (242, Statement, "PRINT CAST('13/1/2024' AS datetime)"),
    (3726, Statement, "DROP TABLE parent"),
];

const SCHEMA: [&str; 7] = [
    "CREATE TABLE parent (id int PRIMARY KEY, name char(1)); INSERT parent VALUES (1, 'a'), (2, 'a')
     CREATE TABLE child (id int REFERENCES parent); CREATE TABLE guarded (a int); CREATE DATABASE other",
    "CREATE VIEW positive AS SELECT * FROM parent WHERE id > 0 WITH CHECK OPTION",
    "CREATE TRIGGER refuses ON guarded AFTER INSERT AS ROLLBACK",
    "CREATE PROCEDURE takes_one @a int AS RETURN",
    "CREATE PROCEDURE takes_two @a int, @b int = 0 AS RETURN",
    "CREATE PROCEDURE recurses AS EXEC recurses",
    "CREATE PROCEDURE fails AS RETURN",
];

/// Runs `fails` in a transaction, and works out the reach from what still happens.
fn observe(client: &mut Client, number: i32) -> Reach {
    let reply = client.batch("BEGIN TRAN; EXEC fails; PRINT 'caller'");
    assert_eq!(reply.error_numbers().first(), Some(&number), "{:?}", reply.errors());
    let printed = |word| reply.messages().any(|message| message.text == word);
    let is_open = client.int("SELECT @@TRANCOUNT") > 0;
    client.execute("IF @@TRANCOUNT > 0 ROLLBACK");
    match (printed("procedure"), printed("caller"), is_open) {
        (true, true, true) => Statement,
        (false, true, true) => Scope,
        (false, false, true) => Batch,
        (false, false, false) => Transaction,
        other => panic!("error {number} had no one reach: {other:?}"),
    }
}

#[test]
fn errors_end_what_they_end_in_sql_server() {
    let server = Server::start();
    let mut client = server.create_database("test");
    SCHEMA.iter().for_each(|batch| drop(client.execute(batch)));
    let mut wrong = Vec::new();
    for &(number, reach, sql) in [BABELFISH, DOCUMENTED, RECORDED].into_iter().flatten() {
        client.execute(&format!("ALTER PROCEDURE fails AS {sql}; PRINT 'procedure'"));
        let plain = observe(&mut client, number);
        client.execute("SET XACT_ABORT ON");
        let aborting = observe(&mut client, number);
        client.execute("SET XACT_ABORT OFF");
        let caught = "BEGIN TRAN; BEGIN TRY EXEC fails END TRY BEGIN CATCH SELECT XACT_STATE() END CATCH; IF @@TRANCOUNT > 0 ROLLBACK";
        let may_commit = client.int(caught) == 1;
        if (plain, aborting, may_commit) != (reach, Transaction, reach != Transaction) {
            wrong.push(format!("{number} should end the {reach:?}: {plain:?}, under XACT_ABORT {aborting:?}, may commit {may_commit}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
