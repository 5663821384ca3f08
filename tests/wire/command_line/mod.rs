//! The `hopsql` program as people run it: `serve`, `sql` and `import`.

mod bulk_insert;
mod import;
mod init;
mod serve;
mod sql;

use std::path::{Path, PathBuf};
use std::process::Command;

use hopsql_testkit::{PASSWORD, Server, binary};

/// Runs a client command against the server, and gives its standard output or, if it fails, its
/// standard error.
fn run(server: &Server, command: &str, arguments: &[&str]) -> Result<String, String> {
    let address = format!("127.0.0.1,{}", server.address().port());
    let output = Command::new(binary())
        .args([command, "-S", &address, "-P", PASSWORD])
        .args(arguments)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

fn write(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, content).unwrap();
    path
}

/// As Management Studio and Excel save Unicode text.
fn utf16(text: &str) -> Vec<u8> {
    "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

#[track_caller]
fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}
