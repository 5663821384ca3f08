//! Collects the names of the objects that a batch uses, for the catalog's views of dependencies.

use hopsql_types::Result;

use super::Grammar;
use crate::ast::ObjectName;

#[derive(Default)]
pub(super) struct References {
    objects: Vec<ObjectName>,
    /// Names that stand for something inside the batch.
    local: Vec<String>,
    /// Written tables, which are objects unless they are aliases.
    targets: Vec<ObjectName>,
    aliases: Vec<String>,
}

/// How a name occurs.
#[derive(Clone, Copy)]
pub(super) enum Mention<'a> {
    Object(&'a ObjectName),
    Target(&'a ObjectName),
    CommonTableExpression(&'a str),
    Alias(&'a str),
}

impl Grammar<'_> {
    pub(crate) fn referenced_objects(&mut self) -> Result<Vec<ObjectName>> {
        self.references = Some(References::default());
        self.batch()?;
        let References { objects, local, targets, aliases } = self.references.take().unwrap_or_default();
        let is_among = |name: &ObjectName, words: &[String]| {
            name.is_bare() && words.iter().any(|word| word.eq_ignore_ascii_case(&name.name))
        };
        let targets = targets.into_iter().filter(|name| !is_among(name, &aliases));
        let mut names: Vec<_> = objects
            .into_iter()
            .chain(targets)
            .filter(|name| !is_among(name, &local) && !name.is_temporary())
            .collect();
        names.sort_by_cached_key(|name| name.to_string().to_lowercase());
        names.dedup_by_key(|name| name.to_string().to_lowercase());
        Ok(names)
    }

    pub(super) fn mention(&mut self, mention: Mention) {
        let Some(references) = &mut self.references else { return };
        match mention {
            Mention::Object(name) => references.objects.push(name.clone()),
            Mention::Target(name) => references.targets.push(name.clone()),
            Mention::CommonTableExpression(name) => references.local.push(name.to_owned()),
            Mention::Alias(name) => references.aliases.push(name.to_owned()),
        }
    }

    /// The name of an object that the statement uses.
    pub(super) fn used_object(&mut self) -> Result<ObjectName> {
        let name = self.object_name()?;
        self.mention(Mention::Object(&name));
        Ok(name)
    }
}
