//! Chinook, Northwind and pubs load through sqlcmd, twice, work, and outlast a restart.
//! The row counts are those in each data set's SOURCE.md.

use std::path::Path;
use std::process::Command;

use hopsql_testkit::{Client, PASSWORD, Server, binary, data_set};

const CHINOOK: &[(&str, i64)] = &[
    ("Genre", 25),
    ("MediaType", 5),
    ("Artist", 275),
    ("Album", 347),
    ("Track", 3503),
    ("Employee", 8),
    ("Customer", 59),
    ("Invoice", 412),
    ("InvoiceLine", 2240),
    ("Playlist", 18),
    ("PlaylistTrack", 8715),
];

const NORTHWIND: &[(&str, i64)] = &[
    ("Categories", 8),
    ("Customers", 91),
    ("Employees", 9),
    ("Order Details", 2155),
    ("Orders", 830),
    ("Products", 77),
    ("Shippers", 3),
    ("Suppliers", 29),
    ("Region", 4),
    ("Territories", 53),
    ("EmployeeTerritories", 49),
    ("CustomerCustomerDemo", 0),
    ("CustomerDemographics", 0),
];

const PUBS: &[(&str, i64)] = &[
    ("authors", 23),
    ("publishers", 8),
    ("pub_info", 8),
    ("titles", 18),
    ("titleauthor", 25),
    ("stores", 6),
    ("sales", 21),
    ("roysched", 86),
    ("discounts", 3),
    ("jobs", 14),
    ("employee", 43),
];

#[test]
fn chinook_with_explicit_keys() {
    load_and_check(&data_set("chinook/Chinook_SqlServer.sql"), "Chinook", false, check_chinook);
}

#[test]
fn chinook_with_identity_keys() {
    load_and_check(
        &data_set("chinook/Chinook_SqlServer_AutoIncrementPKs.sql"),
        "Chinook_AutoIncrement",
        false,
        check_chinook,
    );
}

#[test]
fn northwind() {
    // One GO in the script is followed by tabs, and Go sqlcmd allows only spaces there.
    let script = std::fs::read_to_string(data_set("northwind/instnwnd.sql")).unwrap();
    let trimmed = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&trimmed, script.replacen("\nGO\t\t\n", "\nGO\n", 1)).unwrap();
    load_and_check(trimmed.path(), "Northwind", true, check_northwind);
}

#[test]
fn northwind_unchanged_through_our_own_client() {
    let server = Server::start();
    let mut client = server.create_database("Northwind");
    run_client(Command::new(binary()).arg("sql"), &server, "Northwind", &data_set("northwind/instnwnd.sql"));
    check_northwind(&mut client);
}

#[test]
fn pubs() {
    load_and_check(&data_set("pubs/instpubs.sql"), "pubs", false, check_pubs);
}

fn load_and_check(script: &Path, database: &str, needs_database: bool, check: fn(&mut Client)) {
    let sqlcmd =
        std::env::var_os("HOPSQL_SQLCMD").expect("HOPSQL_SQLCMD names sqlcmd; `make conformance` sets it");
    let mut server = Server::builder().on_disk().start();
    if needs_database {
        server.create_database(database);
    }
    for _ in 0..2 {
        let start_in = if needs_database { database } else { "master" };
        run_client(Command::new(&sqlcmd).arg("-b"), &server, start_in, script);
        check(&mut server.connect_to(database));
    }
    let objects = "SELECT name, type, object_id FROM sys.objects ORDER BY object_id";
    let before = server.connect_to(database).lines(objects);
    server.restart();
    assert_eq!(server.connect_to(database).lines(objects), before);
    check(&mut server.connect_to(database));
}

fn run_client(command: &mut Command, server: &Server, database: &str, script: &Path) {
    let address = format!("{},{}", server.address().ip(), server.address().port());
    command.args(["-S", &address, "-U", "sa", "-P", PASSWORD, "-C", "-d", database, "-i"]).arg(script);
    let output = command.output().expect("the client runs");
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let errors: Vec<_> =
        text.lines().filter(|line| !line.trim().is_empty() && !line.ends_with("affected)")).collect();
    assert!(output.status.success(), "{} failed:\n{}", script.display(), errors.join("\n"));
}

fn check_counts(client: &mut Client, tables: &[(&str, i64)]) {
    assert_eq!(client.int("SELECT COUNT(*) FROM sys.tables"), tables.len() as i64);
    for (table, rows) in tables {
        assert_eq!(client.int(&format!("SELECT COUNT(*) FROM [{table}]")), *rows, "{table}");
    }
}

/// Every view gives rows, and so does each call, which together must cover every procedure.
fn check_modules(client: &mut Client, view_count: usize, calls: &[&str]) {
    let views = client.lines("SELECT name FROM sys.views");
    assert_eq!(views.len(), view_count);
    assert_eq!(client.int("SELECT COUNT(*) FROM sys.procedures"), calls.len() as i64);
    let selects = views.iter().map(|view| format!("SELECT * FROM [{view}]"));
    for sql in selects.chain(calls.iter().map(|call| format!("EXEC {call}"))) {
        assert!(!client.query(&sql).is_empty(), "{sql} gave no rows");
    }
}

fn check_chinook(client: &mut Client) {
    check_counts(client, CHINOOK);
    let wrong_totals = "SELECT COUNT(*) FROM Invoice i
        WHERE Total <> (SELECT ROUND(SUM(UnitPrice * Quantity), 2) FROM InvoiceLine l WHERE l.InvoiceId = i.InvoiceId)";
    assert_eq!(client.int(wrong_totals), 0);
    let names = client.lines(
        "SELECT FirstName + ' ' + LastName FROM Customer WHERE CustomerId IN (1, 5) ORDER BY CustomerId",
    );
    assert_eq!(names, ["Luís Gonçalves", "František Wichterlová"]);
    assert_eq!(client.batch("DELETE Artist WHERE ArtistId = 1").error_numbers(), [547]);
}

fn check_northwind(client: &mut Client) {
    check_counts(client, NORTHWIND);
    let calls = [
        "[Ten Most Expensive Products]",
        "[Employee Sales by Country] '1997-01-01', '1997-12-31'",
        "[Sales by Year] '1997-01-01', '1997-12-31'",
        "CustOrdersDetail 10248",
        "CustOrdersOrders 'ALFKI'",
        "CustOrderHist 'ALFKI'",
        "SalesByCategory 'Beverages'",
    ];
    check_modules(client, 16, &calls);
    assert_eq!(client.query("EXEC [Ten Most Expensive Products]").len(), 10);
    // The three lines of the first order: 12 at 14.00, 10 at 9.80 and 5 at 34.80.
    assert_eq!(client.lines("SELECT Subtotal FROM [Order Subtotals] WHERE OrderID = 10248"), ["440.0000"]);
    assert_eq!(client.int("SELECT COUNT(*) FROM Invoices"), 2155);
}

fn check_pubs(client: &mut Client) {
    check_counts(client, PUBS);
    check_modules(client, 1, &["byroyalty 100", "reptq1", "reptq2", "reptq3 10, 20, 'business'"]);
    assert_eq!(client.int("SELECT COUNT(*) FROM sys.types WHERE is_user_defined = 1"), 3);

    let level = "SELECT job_lvl FROM employee WHERE emp_id = 'PMA42628M'";
    let before = client.int(level);
    let reply = client.batch("UPDATE employee SET job_lvl = 250 WHERE emp_id = 'PMA42628M'");
    assert_eq!(reply.error_numbers(), [50000, 3609]);
    assert_eq!(reply.errors()[0].text, "The level for job_id:13 should be between 25 and 100.");
    assert_eq!(client.int(level), before);
}
