//! The plans of one step, and when each may be used again.

use std::ops::Deref;
use std::sync::Arc;

use hopsql_catalog::{Catalog, DatabaseId};
use hopsql_planner::{Environment, StatementPlan};
use hopsql_types::{Result, SessionOptions};
use parking_lot::Mutex;

use crate::session::{Lookups, Session};

/// Sessions that differ in options or temporary tables each need their own.
const PLANS_KEPT: usize = 4;

#[derive(Default)]
pub(crate) struct PlanSlot(Mutex<Vec<Arc<CachedPlan>>>);

pub(crate) struct CachedPlan {
    plan: StatementPlan,
    database: DatabaseId,
    options: SessionOptions,
    versions: Vec<(DatabaseId, Option<u64>)>,
    lookups: Lookups,
}

impl Deref for CachedPlan {
    type Target = StatementPlan;

    fn deref(&self) -> &StatementPlan {
        &self.plan
    }
}

fn version(catalog: &Catalog, id: DatabaseId) -> Option<u64> {
    catalog.database(id).map(|database| database.version())
}

impl PlanSlot {
    /// A kept plan that is right for the session as it stands, or else a new one.
    pub fn get(
        &self,
        session: &Session,
        make: impl FnOnce(&dyn Environment) -> Result<StatementPlan>,
    ) -> Result<Arc<CachedPlan>> {
        let environment = session.environment();
        let catalog = environment.catalog();
        let is_current =
            |kept: &CachedPlan| kept.versions.iter().all(|&(id, was)| version(catalog, id) == was);
        let fits = |kept: &&Arc<CachedPlan>| {
            kept.database == session.database
                && kept.options == *session.options()
                && is_current(kept)
                && kept.lookups.hold_for(session, catalog)
        };
        let kept = self.0.lock().iter().rev().find(fits).cloned();
        if let Some(kept) = kept.filter(|kept| !kept.physical.is_outgrown(&environment)) {
            return Ok(kept);
        }

        let plan = make(&environment)?;
        let databases = plan.uses.databases.iter().chain([&session.database]);
        let versions = databases.map(|&id| (id, version(catalog, id))).collect();
        let mut plans = self.0.lock();
        plans.retain(|kept| is_current(kept));
        let (database, options) = (session.database, session.options().clone());
        let made =
            Arc::new(CachedPlan { plan, database, options, versions, lookups: environment.into_lookups() });
        if !made.recompile {
            if plans.len() == PLANS_KEPT {
                plans.remove(0);
            }
            plans.push(Arc::clone(&made));
        }
        Ok(made)
    }
}
