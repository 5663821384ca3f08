//! Salted, slow password hashes: PBKDF2 with HMAC-SHA-512, as SQL Server 2025 uses.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha512};
use subtle::ConstantTimeEq;

/// A debug build hashes some fifty times slower. Each hash records its own count, so either build reads both.
const ITERATIONS: u32 = if cfg!(debug_assertions) { 200 } else { 100_000 };

#[derive(Clone, Serialize, Deserialize)]
pub struct PasswordHash {
    salt: [u8; 16],
    iterations: u32,
    /// Empty in a hash that is never stored.
    derived: Vec<u8>,
    /// A quick salted digest of the password, once it is known to be right, so that only the first login
    /// pays for the slow hash. It stays in memory.
    #[serde(skip)]
    verified: Arc<OnceLock<[u8; 64]>>,
}

impl PasswordHash {
    pub fn new(password: &str) -> Self {
        let mut hash = Self::in_memory(password);
        hash.derived = hash.derive(password).to_vec();
        hash
    }

    /// For a server that writes nothing to disk, where a slow hash would protect nothing. If it were stored
    /// and read back it would match no password.
    pub fn in_memory(password: &str) -> Self {
        let hash = Self::unmatchable();
        hash.overrule(password);
        hash
    }

    /// Makes this the one password that a hash just read from disk accepts, for as long as it is in memory.
    pub fn overrule(&self, password: &str) {
        self.verified.get_or_init(|| self.digest(password));
    }

    /// Whether the stored hash is that of this password. Always slow.
    pub fn is_stored_for(&self, password: &str) -> bool {
        self.derive(password).ct_eq(self.derived.as_slice()).into()
    }

    /// One that no password matches, and that takes as long as any other to say so.
    pub fn unmatchable() -> Self {
        Self { salt: rand::random(), iterations: ITERATIONS, derived: Vec::new(), verified: Arc::default() }
    }

    /// Quick for the right password once it has been seen; always slow for a wrong one.
    pub fn verify(&self, password: &str) -> bool {
        let digest = self.digest(password);
        if self.verified.get().is_some_and(|known| known.ct_eq(&digest).into()) {
            return true;
        }
        let matches =
            self.is_stored_for(password) && self.verified.get().is_none_or(|known| *known == digest);
        if matches {
            self.verified.get_or_init(|| digest);
        }
        matches
    }

    fn derive(&self, password: &str) -> [u8; 64] {
        pbkdf2::pbkdf2_hmac_array::<Sha512, 64>(password.as_bytes(), &self.salt, self.iterations)
    }

    fn digest(&self, password: &str) -> [u8; 64] {
        Sha512::new().chain_update(self.salt).chain_update(password).finalize().into()
    }
}

impl std::fmt::Debug for PasswordHash {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("PasswordHash")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stored_and_read(hash: &PasswordHash) -> PasswordHash {
        serde_json::from_str(&serde_json::to_string(hash).unwrap()).unwrap()
    }

    #[test]
    fn a_stored_hash_matches_only_its_password() {
        let hash = stored_and_read(&PasswordHash::new("Secret-1"));
        for _ in 0..2 {
            assert!(!hash.verify("secret-1"));
            assert!(!hash.verify(""));
            assert!(hash.verify("Secret-1"));
        }
    }

    #[test]
    fn an_overruled_hash_no_longer_accepts_its_own_password() {
        let hash = stored_and_read(&PasswordHash::new("Secret-1"));
        hash.overrule("Secret-2");
        assert!(hash.verify("Secret-2") && !hash.verify("Secret-1"));
        assert!(hash.is_stored_for("Secret-1") && !hash.is_stored_for("Secret-2"));
    }

    #[test]
    fn equal_passwords_get_different_hashes() {
        assert_ne!(PasswordHash::new("Secret-1").derived, PasswordHash::new("Secret-1").derived);
    }

    #[test]
    fn an_in_memory_hash_does_not_survive_storage() {
        let hash = PasswordHash::in_memory("Secret-1");
        assert!(hash.verify("Secret-1") && !hash.verify("other"));
        assert!(!stored_and_read(&hash).verify("Secret-1"));
    }
}
