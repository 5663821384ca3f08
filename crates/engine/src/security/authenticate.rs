//! Checks passwords at login, and sets that of `sa` at start-up.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use hopsql_catalog::{
    Catalog, ExecutionContext, Login, PasswordHash, Permission, Principal, PrincipalId, PrincipalKind,
    Transaction, fold_name,
};
use hopsql_storage::Store;
use hopsql_types::{Cancel, Result};
use parking_lot::Mutex;
use rand::distr::{Alphanumeric, SampleString};

use super::errors;

/// A mistyped password or two costs nothing. After that the wait doubles from the first delay to the longest.
const FREE_FAILURES: u32 = 3;
const FIRST_DELAY: Duration = Duration::from_millis(100);
const LONGEST_DELAY: Duration = Duration::from_secs(2);
/// Failures are forgotten after this long without one.
const MEMORY: Duration = Duration::from_secs(60);
/// Names are counted in this many buckets, so that guessing names cannot grow the server.
const BUCKETS: u64 = 1 << 16;

#[derive(Default)]
pub(crate) struct Authenticator {
    failures: Mutex<HashMap<u64, (u32, Instant)>>,
    hasher: std::hash::RandomState,
}

impl Authenticator {
    /// Every refusal is the same error and takes the same time, whether or not the login exists.
    ///
    /// The wait comes before the password is looked at. Otherwise a guesser could take the lack of a quick
    /// answer for a refusal, and need not wait.
    pub fn authenticate(&self, catalog: &Catalog, user: &str, password: &str) -> Result<Arc<Principal>> {
        let bucket = std::hash::BuildHasher::hash_one(&self.hasher, fold_name(user)) % BUCKETS;
        std::thread::sleep(delay(self.recent_failures(bucket)));

        let principal = catalog.principals().named(user);
        let login = principal.and_then(|principal| principal.login());
        let is_right = match login.and_then(|login| login.password.as_ref()) {
            Some(hash) => hash.verify(password),
            None => PasswordHash::unmatchable().verify(password),
        };
        let may_connect = |principal: &&Arc<Principal>| {
            catalog.rights(ExecutionContext::Login(principal.id)).has_on_server(Permission::ConnectSql)
        };
        match principal.filter(|_| is_right && login.is_some_and(|login| !login.disabled)).filter(may_connect)
        {
            Some(principal) => {
                self.failures.lock().remove(&bucket);
                Ok(Arc::clone(principal))
            }
            None => {
                let count = self.recent_failures(bucket).saturating_add(1);
                self.failures.lock().insert(bucket, (count, Instant::now()));
                Err(errors::login_failed(user))
            }
        }
    }

    fn recent_failures(&self, bucket: u64) -> u32 {
        self.failures
            .lock()
            .get(&bucket)
            .filter(|(_, last)| last.elapsed() < MEMORY)
            .map_or(0, |(count, _)| *count)
    }
}

fn delay(failures: u32) -> Duration {
    failures
        .checked_sub(FREE_FAILURES)
        .map_or(Duration::ZERO, |extra| (FIRST_DELAY * (1 << extra.min(8))).min(LONGEST_DELAY))
}

/// A login's default database and language.
pub(crate) fn login_defaults(catalog: &Catalog, id: PrincipalId) -> (String, String) {
    let login =
        catalog.principals().get(id).and_then(|principal| principal.login().cloned()).unwrap_or_default();
    (login.default_database, login.default_language)
}

/// Gives `sa` this password. With none, a server that has no `sa` yet makes one up and returns it.
pub(crate) fn set_up_sa(store: &Store, password: Option<&str>, is_ephemeral: bool) -> Result<Option<String>> {
    let mut transaction = Transaction::begin(store, &store.locker(0, Cancel::default()));
    let existing = transaction.catalog().principals().get(PrincipalId::SA).cloned();
    if existing.is_some() && password.is_none() {
        return Ok(None);
    }
    let generated =
        password.is_none().then(|| format!("Hop-1-{}", Alphanumeric.sample_string(&mut rand::rng(), 20)));
    let password = password.or(generated.as_deref()).unwrap_or_default();
    let mut sa = existing.map(Arc::unwrap_or_clone).unwrap_or_else(|| Principal {
        roles: vec![PrincipalId::SYSADMIN],
        ..Principal::new(PrincipalId::SA, "sa", vec![1], PrincipalKind::Login(Login::default()))
    });
    if let PrincipalKind::Login(login) = &mut sa.kind {
        login.password =
            Some(if is_ephemeral { PasswordHash::in_memory(password) } else { PasswordHash::new(password) });
    }
    transaction.put_principal(None, sa)?;
    transaction.commit().map(|()| generated)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_delay_starts_after_a_few_failures_and_doubles_up_to_a_limit() {
        let milliseconds = [0, 2, 3, 4, 7, 8, u32::MAX].map(|failures| delay(failures).as_millis());
        assert_eq!(milliseconds, [0, 0, 100, 200, 1600, 2000, 2000]);
    }
}
