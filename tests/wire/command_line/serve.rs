//! Starting and stopping a server.

use std::net::TcpStream;

use hopsql_testkit::{Client, Server, ServerBuilder};
use tempfile::tempdir;

use super::{assert_mentions, write};

fn refusal(builder: ServerBuilder) -> String {
    builder.try_start().err().expect("the server started")
}

#[test]
fn sigterm_stops_it_cleanly_and_rolls_back_open_work() {
    let mut server = Server::builder().on_disk().start();
    let mut client = server.connect();
    client.execute("CREATE TABLE t (a int); INSERT t VALUES (1); BEGIN TRAN; INSERT t VALUES (2)");
    client.send_batch("WAITFOR DELAY '01:00:00'");
    assert!(server.stop().success());
    server.restart();
    assert_eq!(server.connect().lines("SELECT a FROM t"), ["1"]);
}

#[test]
fn a_port_or_folder_in_use_is_named() {
    let first = Server::builder().on_disk().start();
    let address = first.address().to_string();
    assert_mentions(&refusal(Server::builder().arg("--listen").arg(&address)), &[&address, "in use"]);
    let folder = first.data_folder().unwrap();
    assert_mentions(&refusal(Server::builder().data(folder)), &[folder.to_str().unwrap(), "another"]);
}

#[test]
fn a_bad_key_or_value_is_named() {
    let folder = tempdir().unwrap();
    let with_file = |text| Server::builder().arg("--config").arg(write(folder.path(), "hopsql.toml", text));
    assert_mentions(&refusal(with_file("stirct = true")), &["hopsql.toml", "line 1", "stirct"]);
    assert_mentions(&refusal(with_file("query_memory = \"lots\"")), &["'lots' is not a size"]);
    assert_mentions(
        &refusal(Server::builder().env("MSSQL_COLLATION", "Martian")),
        &["Invalid collation 'Martian'"],
    );
}

#[test]
fn flags_override_variables_which_override_the_file() {
    let folder = tempdir().unwrap();
    let file = write(folder.path(), "hopsql.toml", "collation = \"Latin1_General_CS_AS\"");
    let collation = |builder: ServerBuilder| {
        builder.arg("--config").arg(&file).start().connect().lines("SELECT SERVERPROPERTY('Collation')")
    };
    let with_variable = || Server::builder().env("HOPSQL_COLLATION", "Latin1_General_BIN2");
    assert_eq!(collation(Server::builder()), ["Latin1_General_CS_AS"]);
    assert_eq!(collation(with_variable()), ["Latin1_General_BIN2"]);
    assert_eq!(collation(with_variable().arg("--collation=Latin1_General_CI_AI")), ["Latin1_General_CI_AI"]);
}

#[test]
fn a_made_up_password_is_shown_once_and_kept() {
    let mut server = Server::builder().on_disk().env("MSSQL_SA_PASSWORD", "").env("SA_PASSWORD", "").start();
    server.restart();
    let log = server.log();
    let shown: Vec<&str> = log
        .lines()
        .filter_map(|line| line.strip_prefix("The password of sa is ")?.split(' ').next())
        .collect();
    assert_eq!(shown.len(), 1, "{log}");
    assert!(Client::connect(server.address(), "sa", shown[0], "").is_ok());
}

#[test]
fn the_query_that_the_sample_suggests_runs() {
    let mut server = Server::builder().on_disk().arg("--sample").start();
    server.restart();
    let log = server.log();
    let query = &log[log.find("SELECT").unwrap()..log.find("    GO").unwrap()];
    let mut paths = server.connect_to("GraphDemo").lines(query);
    paths.sort();
    assert_eq!(paths, ["Mary", "Mary -> Alice", "Mary -> Alice -> John"]);
}

#[test]
fn a_rust_test_can_hold_a_server() {
    let server = hopsql::Server::ephemeral().unwrap();
    let address = server.address();
    let config = tiberius::Config::from_ado_string(&server.connection_string()).unwrap();
    assert_eq!(config.get_addr(), address.to_string());
    let mut client = Client::connect(address, "sa", server.sa_password().unwrap(), "").unwrap();
    assert_eq!(client.int("SELECT 6 * 7"), 42);
    drop(server);
    assert!(client.try_batch("SELECT 1").map_or(true, |reply| reply.result_sets().count() == 0));
    assert!(TcpStream::connect(address).is_err());
}
