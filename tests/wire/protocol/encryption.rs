//! TLS for the login alone, for the whole connection, and before anything else (TDS 8).

use hopsql_testkit::{Client, PASSWORD, Server};
use tiberius::{Config, EncryptionLevel};

use super::driver::{config, lines, try_connect};

/// Whether the connection is encrypted, after a reply of many TLS records.
async fn encrypt_option(mut config: Config, level: EncryptionLevel) -> tiberius::Result<String> {
    config.encryption(level);
    let mut client = try_connect(config).await?;
    let query = "SELECT REPLICATE(CAST('x' AS varchar(max)), 1000000)";
    assert_eq!(lines(&mut client, query).await[0].len(), 1_000_000);
    let query = "SELECT encrypt_option FROM sys.dm_exec_connections WHERE session_id = @@SPID";
    Ok(lines(&mut client, query).await.concat())
}

fn trusting(server: &Server) -> Config {
    let mut config = config(server);
    config.trust_cert();
    config
}

#[tokio::test]
async fn each_level_that_a_client_asks_for_is_served() {
    let server = Server::start();
    let cases = [
        (EncryptionLevel::NotSupported, "FALSE"),
        (EncryptionLevel::Off, "FALSE"),
        (EncryptionLevel::On, "TRUE"),
        (EncryptionLevel::Required, "TRUE"),
        (EncryptionLevel::Strict, "TRUE"),
    ];
    for (level, expected) in cases {
        assert_eq!(encrypt_option(trusting(&server), level).await.unwrap(), expected, "{level:?}");
    }
}

#[tokio::test]
async fn required_encryption_upgrades_clients_that_can_and_refuses_the_rest() {
    let server = Server::builder().env("HOPSQL_REQUIRE_ENCRYPTION", "true").start();
    assert_eq!(encrypt_option(trusting(&server), EncryptionLevel::Off).await.unwrap(), "TRUE");
    assert!(Client::connect(server.address(), "sa", PASSWORD, "").is_err());
    super::eventually(|| server.log().contains("encryption is required"));
}

#[tokio::test]
async fn the_self_signed_certificate_outlives_a_restart_and_can_be_configured_elsewhere() {
    let mut server = Server::builder().on_disk().start();
    let file = |name| server.data_folder().unwrap().join(name);
    let (certificate, key) = (file("certificate.pem"), file("certificate-key.pem"));
    let pinned = std::fs::read(&certificate).unwrap();
    server.restart();
    let configured =
        Server::builder().env("HOPSQL_TLS_CERTIFICATE", certificate).env("HOPSQL_TLS_KEY", key).start();
    for (server, is_trusted) in [(server, true), (configured, true), (Server::start(), false)] {
        for level in [EncryptionLevel::Required, EncryptionLevel::Strict] {
            let mut config = config(&server);
            config.trust_cert_ca_bundle(pinned.clone());
            assert_eq!(encrypt_option(config, level).await.is_ok(), is_trusted, "{level:?}");
        }
    }
}
