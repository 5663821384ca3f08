//! Connects to a server, with sqlcmd's flags and variables.

use std::io::IsTerminal;

use tiberius::error::TokenError;
use tiberius::{AuthMethod, Config};
use tokio::net::TcpStream;
use tokio::runtime::Runtime;
use tokio_util::compat::{Compat, TokioAsyncWriteCompatExt};

use crate::error::{About, Error, Result};

pub(crate) type Client = tiberius::Client<Compat<TcpStream>>;

#[derive(clap::Args)]
pub(crate) struct ConnectArguments {
    /// The server
    #[arg(
        short = 'S',
        long,
        env = "SQLCMDSERVER",
        default_value = "127.0.0.1,1433",
        value_name = "HOST,PORT"
    )]
    server: String,
    /// The login
    #[arg(short = 'U', long, env = "SQLCMDUSER", default_value = "sa", value_name = "NAME")]
    user: String,
    /// The password; for sa it may also come from MSSQL_SA_PASSWORD. Asked for if missing
    #[arg(short = 'P', long, env = "SQLCMDPASSWORD", hide_env_values = true, allow_hyphen_values = true)]
    password: Option<String>,
    /// The database to start in
    #[arg(short, long, env = "SQLCMDDBNAME", value_name = "NAME")]
    database: Option<String>,
    /// Accept the server's certificate unchecked, as is always done on this machine's loopback
    #[arg(short = 'C', long)]
    trust_certificate: bool,
}

pub(crate) fn runtime() -> Result<Runtime> {
    Ok(tokio::runtime::Builder::new_current_thread().enable_all().build()?)
}

/// A server's error as SQL Server's tools print it.
pub(crate) fn describe(error: &TokenError) -> String {
    format!("Msg {}, Level {}, State {}: {}", error.code(), error.class(), error.state(), error.message())
}

impl From<tiberius::error::Error> for Error {
    fn from(error: tiberius::error::Error) -> Self {
        match error {
            tiberius::error::Error::Server(error) => Error::new(describe(&error)),
            other => Error::new(other),
        }
    }
}

impl ConnectArguments {
    /// Asks for the password now, if need be, so that connecting again does not.
    pub(super) fn with_password(self) -> Result<Self> {
        Ok(Self { password: Some(self.password()?), ..self })
    }

    pub(crate) async fn connect(&self) -> Result<Client> {
        let (host, port) = host_and_port(&self.server)?;
        let mut config = Config::new();
        config.host(host);
        config.port(port);
        config.application_name("hopsql");
        config.authentication(AuthMethod::sql_server(&self.user, self.password()?));
        config.command_timeout(None);
        config.lossy_utf16_decoding(true);
        config.packet_size(16_384);
        if let Some(database) = &self.database {
            config.database(database);
        }

        let socket =
            TcpStream::connect((host, port)).await.about(format!("cannot connect to {host},{port}"))?;
        socket.set_nodelay(true)?;
        if self.trust_certificate || socket.peer_addr()?.ip().is_loopback() {
            config.trust_cert();
        }
        Client::connect(config, socket.compat_write()).await.map_err(|error| match error.to_string() {
            text if text.contains("certificate") => {
                Error::new(format!("{text}; -C accepts a self-signed certificate"))
            }
            _ => error.into(),
        })
    }

    fn password(&self) -> Result<String> {
        let of_sa =
            || ["MSSQL_SA_PASSWORD", "SA_PASSWORD"].into_iter().find_map(|name| std::env::var(name).ok());
        if let Some(password) =
            self.password.clone().or_else(|| of_sa().filter(|_| self.user.eq_ignore_ascii_case("sa")))
        {
            return Ok(password);
        }
        if !std::io::stdin().is_terminal() {
            return Err(Error::new("no password: give -P, or set SQLCMDPASSWORD"));
        }
        eprint!("Password of {}: ", self.user);
        Ok(console::Term::stderr().read_secure_line()?)
    }
}

/// Reads `host`, `host,port` or `host:port`, each perhaps after `tcp:`.
fn host_and_port(server: &str) -> Result<(&str, u16)> {
    let address = server.strip_prefix("tcp:").unwrap_or(server);
    let with_colon =
        || address.rsplit_once(':').filter(|(host, _)| !host.contains(':') || host.ends_with(']'));
    let (host, port) = address.rsplit_once(',').or_else(with_colon).unwrap_or((address, "1433"));
    let port = port.trim().parse().about(format!("the port in -S {server}"))?;
    Ok((if matches!(host, "" | "." | "(local)") { "127.0.0.1" } else { host.trim_matches(['[', ']']) }, port))
}

#[cfg(test)]
mod tests {
    use super::host_and_port;

    #[test]
    fn reads_server_names() {
        let cases = [
            ("db", ("db", 1433)),
            ("tcp:db, 7", ("db", 7)),
            ("db:7", ("db", 7)),
            ("::1", ("::1", 1433)),
            ("[::1]:7", ("::1", 7)),
        ];
        for (server, expected) in cases {
            assert_eq!(host_and_port(server), Ok(expected));
        }
        assert!(host_and_port("db,x").is_err());
    }
}
