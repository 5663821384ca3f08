//! Amounts of memory: as users write them, and as the machine has them.

use std::str::FromStr;

use serde::Deserialize;

/// A number of bytes, written plain or with a unit, as in `64MiB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "Written")]
pub(super) struct Size(pub(super) usize);

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a size, such as \"64MiB\"")]
enum Written {
    Bytes(usize),
    Text(String),
}

impl TryFrom<Written> for Size {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        match written {
            Written::Bytes(bytes) => Ok(Self(bytes)),
            Written::Text(text) => text.parse(),
        }
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let digits = text.trim().trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let unit: Option<usize> = match text.trim()[digits.len()..].to_ascii_lowercase().as_str() {
            "" | "b" => Some(1),
            "k" | "kb" | "kib" => Some(1 << 10),
            "m" | "mb" | "mib" => Some(1 << 20),
            "g" | "gb" | "gib" => Some(1 << 30),
            _ => None,
        };
        let bytes = unit.zip(digits.trim().parse().ok()).and_then(|(unit, count)| unit.checked_mul(count));
        bytes
            .map(Self)
            .ok_or_else(|| format!("'{text}' is not a size; write a whole number with KiB, MiB or GiB"))
    }
}

/// The machine's memory, or the container's limit if that is lower.
pub(super) fn available_memory() -> usize {
    const WHERE_UNKNOWN: usize = 4 << 30;
    let read = |path| std::fs::read_to_string(path).unwrap_or_default();
    let machine =
        read("/proc/meminfo").lines().find_map(|line| line.strip_prefix("MemTotal:")?.parse::<Size>().ok());
    let limits = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    let containers = limits.into_iter().filter_map(|path| read(path).parse::<Size>().ok());
    containers.chain(machine).map(|size| size.0).min().unwrap_or(WHERE_UNKNOWN)
}

#[cfg(test)]
mod tests {
    use super::Size;

    #[test]
    fn reads_sizes() {
        for (text, bytes) in [("0", 0), ("512", 512), ("4KiB", 4096), (" 2 mb ", 2 << 20), ("1G", 1 << 30)] {
            assert_eq!(text.parse(), Ok(Size(bytes)));
        }
        for text in ["", "MiB", "-1", "1.5GiB", "3 apples", "99999999999999GiB"] {
            assert!(text.parse::<Size>().is_err(), "{text}");
        }
    }
}
