//! Left recursion that is hidden behind ε.
//!
//! In A → B A c with a nullable B, A is left-recursive, though its body does not start with A. The
//! book would remove all ε rules first, which can make a grammar exponentially larger. Here a
//! nullable symbol gets a *non-empty version*, which derives the same strings except ε. Each body
//! is then split by which of its symbols is the first not to vanish:
//!
//! ```text
//!   A → B A c | d       becomes       A  → B' A c | A c | d
//!   B → b | ε                         B' → b
//! ```

use super::rules::{Body, Rules};
use crate::grammar::Name;
use crate::left_recursion;
use complab_source::Limit;
use rustc_hash::FxHashMap;

/// The non-empty versions of the nullable nonterminals, made as they are needed.
pub(super) struct NonEmpty {
    nullable: Vec<bool>,
    versions: FxHashMap<Name, Name>,
    /// The nonterminals whose versions have no alternatives yet.
    pending: Vec<Name>,
}

impl NonEmpty {
    pub fn new(rules: &Rules) -> NonEmpty {
        NonEmpty { nullable: rules.nullable(), versions: FxHashMap::default(), pending: Vec::new() }
    }

    /// Rewrites every left-recursive nonterminal so that no ε hides its recursion.
    pub fn expose_recursion(&mut self, rules: &mut Rules) -> Result<(), Limit> {
        let grammar = rules.grammar();
        for symbol in left_recursion(&grammar).into_iter().flat_map(|recursion| recursion.symbols) {
            let head = rules.find(grammar.name(symbol));
            let before = rules.bodies(head).to_vec();
            let after = if self.is_nullable(head) {
                // A → A' | ε, and the recursion moves to A'.
                vec![vec![self.version(rules, head)], Vec::new()]
            } else {
                self.without_epsilon(rules, &before)?
            };
            self.define_pending_versions(rules)?;
            if after != before {
                rules.set(head, after)?;
                rules.record_step(
                    |rules| {
                        format!(
                            "Start each alternative of {} with a symbol that cannot vanish",
                            rules.name(head)
                        )
                    },
                    &[head],
                );
            }
        }
        Ok(())
    }

    /// Replaces each of `bodies` that derives ε by bodies for its other strings.
    pub fn replace_nullable_bodies(
        &mut self,
        rules: &mut Rules,
        bodies: &mut Vec<Body>,
    ) -> Result<(), Limit> {
        let derives_epsilon = |body: &mut Body| body.iter().all(|&name| self.is_nullable(name));
        let nullable_bodies: Vec<Body> = bodies.extract_if(.., derives_epsilon).collect();
        bodies.extend(self.without_epsilon(rules, &nullable_bodies)?);
        self.define_pending_versions(rules)
    }

    /// Takes note that the newest nonterminal derives ε.
    pub fn add_nullable(&mut self, newest: Name) {
        self.nullable.resize(newest.index(), false);
        self.nullable.push(true);
    }

    fn is_nullable(&self, name: Name) -> bool {
        self.nullable.get(name.index()) == Some(&true)
    }

    /// The non-empty version of `name`. A symbol that is not nullable is its own.
    fn version(&mut self, rules: &mut Rules, name: Name) -> Name {
        if !self.is_nullable(name) {
            return name;
        }
        if let Some(&version) = self.versions.get(&name) {
            return version;
        }
        let version = rules.primed(name);
        self.versions.insert(name, version);
        self.pending.push(name);
        version
    }

    /// Bodies for the same strings except ε: one for each symbol that can be the first not to
    /// vanish.
    fn without_epsilon(&mut self, rules: &mut Rules, bodies: &[Body]) -> Result<Vec<Body>, Limit> {
        let mut result = Vec::new();
        let mut added = 0;
        for body in bodies {
            for (at, &name) in body.iter().enumerate() {
                added += body.len() - at;
                rules.room_for(added)?;
                result.push([&[self.version(rules, name)], &body[at + 1..]].concat());
                if !self.is_nullable(name) {
                    break;
                }
            }
        }
        Ok(result)
    }

    /// Gives each new version its alternatives. Those may call for more versions.
    fn define_pending_versions(&mut self, rules: &mut Rules) -> Result<(), Limit> {
        while let Some(name) = self.pending.pop() {
            let version = self.versions[&name];
            let own_bodies = rules.bodies(name).to_vec();
            let bodies = self.without_epsilon(rules, &own_bodies)?;
            rules.set(version, bodies)?;
            rules.record_step(
                |rules| format!("{} is {} without ε", rules.name(version), rules.name(name)),
                &[version],
            );
        }
        Ok(())
    }
}
