//! `complab grammar`

use crate::json::{self, Object};
use crate::session::{Outcome, Session, Verdict};
use crate::views::classes::Classes;
use crate::views::grammar::{GrammarFile, Loaded, grammar_json, names, sets_json, sets_table};
use crate::views::tree;
use clap::Args;
use complab_parser::{
    Ambiguity, Grammar, LlTable, Reasons, Recursion, SetKind, Symbol, Useless, common_prefixes,
    cycles, find_ambiguity, left_recursion,
};
use complab_report::{Block, Document, Row, Table, Tree};
use serde_json::json;
use std::io;

#[derive(Args)]
pub struct Arguments {
    /// For each member of each set, give the chain of productions that puts it there
    #[arg(long)]
    why: bool,
    #[command(flatten)]
    grammar: GrammarFile,
}

pub fn run(session: &mut Session, arguments: &Arguments) -> Outcome {
    let loaded = arguments.grammar.load(session)?;
    analyse(session, &loaded, arguments.why)
}

pub fn analyse(session: &mut Session, loaded: &Loaded, why: bool) -> Outcome {
    let grammar = loaded.grammar();
    let (ll, useless) = (LlTable::new(grammar), Useless::new(grammar));
    let classes = Classes::new(grammar, &ll, &useless, session.options.max_states);
    let ambiguity = (!classes.is_lr1()).then(|| find_ambiguity(grammar));
    let (steps, summary) = (session.options.steps, session.options.summary);
    let reasons = (steps || why).then(|| Reasons::new(grammar, ll.first()));
    let analysis = Analysis {
        loaded,
        grammar,
        ll: &ll,
        useless,
        classes,
        ambiguity,
        reasons,
        steps,
        why,
        summary,
    };
    session.answer(|object| analysis.json(object), || analysis.document())?;
    Ok(Verdict::Answered)
}

struct Analysis<'a> {
    loaded: &'a Loaded,
    grammar: &'a Grammar,
    ll: &'a LlTable,
    useless: Useless,
    classes: Classes,
    /// `None` for an LR(1) grammar.
    ambiguity: Option<Ambiguity>,
    reasons: Option<Reasons<'a>>,
    steps: bool,
    why: bool,
    summary: bool,
}

impl Analysis<'_> {
    /// Each member of each set, with the chain that puts it there.
    fn chains(&self) -> impl Iterator<Item = (String, &str, Vec<String>)> {
        let (grammar, first, follow) = (self.grammar, self.ll.first(), self.ll.follow());
        let firsts = grammar.nonterminals().flat_map(move |symbol| {
            first
                .of(symbol)
                .map(Some)
                .chain(first.nullable().contains(symbol).then_some(None))
                .map(move |member| (SetKind::First, symbol, member))
        });
        let follows = grammar.nonterminals().flat_map(move |symbol| {
            follow.of(symbol).map(move |member| (SetKind::Follow, symbol, Some(member)))
        });
        firsts.chain(follows).filter_map(move |(kind, symbol, member)| {
            Some((
                kind.of(grammar, symbol),
                member.map_or("ε", |member| grammar.name(member)),
                self.reasons.as_ref()?.chain(kind, symbol, member),
            ))
        })
    }

    /// Each set that grows in a round: the round, the set, what it gains, and the productions that
    /// give it.
    fn rounds(&self) -> Vec<(usize, String, Vec<Symbol>, Vec<usize>)> {
        let mut additions =
            self.reasons.as_ref().map_or(Vec::new(), |reasons| reasons.additions().to_vec());
        additions.sort_by_key(|addition| {
            (addition.kind, addition.round, addition.nonterminal, addition.terminal)
        });
        let groups = additions
            .chunk_by(|a, b| (a.kind, a.round, a.nonterminal) == (b.kind, b.round, b.nonterminal));
        let round = |group: &[complab_parser::Addition]| {
            let mut productions: Vec<usize> =
                group.iter().filter_map(|addition| Some(addition.production()?.number())).collect();
            productions.sort_unstable();
            productions.dedup();
            (
                group[0].round,
                group[0].kind.of(self.grammar, group[0].nonterminal),
                group.iter().map(|addition| addition.terminal).collect(),
                productions,
            )
        };
        groups.map(round).collect()
    }

    fn json(&self, object: &mut Object) -> io::Result<()> {
        let grammar = self.grammar;
        object.set("production_count", grammar.productions().len())?;
        if !self.summary {
            grammar_json(object, grammar)?;
            object.set("conventions", &self.loaded.reading.conventions)?;
            object.set("nonterminals", names(grammar, grammar.nonterminals()))?;
            object.set("terminals", names(grammar, grammar.terminals()))?;
            object.set(
                "nullable",
                names(
                    grammar,
                    grammar
                        .nonterminals()
                        .filter(|&symbol| self.ll.first().nullable().contains(symbol)),
                ),
            )?;
            object.set("unreachable", names(grammar, self.useless.unreachable.iter().copied()))?;
            object
                .set("unproductive", names(grammar, self.useless.unproductive.iter().copied()))?;
            sets_json(object, grammar, self.ll.first(), self.ll.follow())?;
            let recursion = |found: Recursion| json!({"symbols": names(grammar, found.symbols.iter().copied()), "kind": found.kind()});
            object.array("left_recursion", left_recursion(grammar).into_iter().map(recursion))?;
            object.array(
                "cycles",
                cycles(grammar).into_iter().map(|cycle| names(grammar, cycle.symbols)),
            )?;
            let numbers = |prefix: complab_parser::CommonPrefix| {
                prefix.productions.iter().map(|production| production.number()).collect::<Vec<_>>()
            };
            object.array("common_prefixes", common_prefixes(grammar).into_iter().map(numbers))?;
        }
        object.set("empty_language", self.useless.unproductive.contains(&grammar.start()))?;
        self.classes.json(object)?;
        match &self.ambiguity {
            Some(Ambiguity::Found(trees)) => object.object("ambiguity", |object| {
                object.set("sentence", names(grammar, trees[0].sentence()))?;
                json::array(object.key("trees")?, trees.iter(), |out, found| {
                    json::tree(out, tree::plain(grammar, found))
                })
            })?,
            _ => object.set("ambiguity", ())?,
        }
        if self.steps {
            let round = |(round, set, gains, productions)| json!({"round": round, "set": set, "gains": names(grammar, gains), "productions": productions});
            object.array("rounds", self.rounds().into_iter().map(round))?;
        }
        if self.why {
            object.array(
                "why",
                self.chains().map(
                    |(set, member, chain)| json!({"set": set, "member": member, "chain": chain}),
                ),
            )?;
        }
        Ok(())
    }

    fn document(&self) -> Document<'_> {
        let grammar = self.grammar;
        if self.summary {
            let mut document = Document::new(format!("The grammar in {}", self.loaded.source.name));
            document
                .paragraph(self.loaded.size())
                .push(self.classes.table(false))
                .paragraph(self.ambiguity_verdict());
            return document;
        }
        let mut document = self.loaded.document("The grammar in", false);
        if self.steps {
            document.heading("FIRST and FOLLOW, round by round");
            document.paragraph("Each round applies the rules to the sets of the round before. FIRST of a nullable symbol has ε from the start.");
            document.push(self.rounds_table());
        }
        document.heading("FIRST and FOLLOW").push(sets_table(
            grammar,
            self.ll.first(),
            self.ll.follow(),
        ));
        if self.why {
            let rows = self.chains().flat_map(|(set, member, chain)| {
                let mut leading = [set, member.into()];
                chain.into_iter().map(move |link| {
                    Row::from(
                        leading.iter_mut().map(std::mem::take).chain([link]).collect::<Vec<_>>(),
                    )
                })
            });
            document.heading("Why").push(Table::new(&["Set", "Has", "Because"], rows));
        }
        document.heading("Shape").push(Table::facts(self.shape()));
        document.heading("Classes").push(self.classes.table(true));
        document.heading("Ambiguity").paragraph(self.ambiguity_verdict());
        if let Some(Ambiguity::Found(trees)) = &self.ambiguity {
            document.push(Block::Trees(
                trees
                    .iter()
                    .zip(1..)
                    .map(|(found, number)| {
                        Tree::new(format!("tree-{number}"), tree::plain(grammar, found))
                    })
                    .collect(),
            ));
        }
        document
    }

    fn rounds_table(&self) -> Table<'_> {
        let grammar = self.grammar;
        let mut members: std::collections::BTreeMap<String, Vec<Symbol>> = Default::default();
        let nullable: std::collections::BTreeSet<String> = grammar
            .nonterminals()
            .filter(|&symbol| self.ll.first().nullable().contains(symbol))
            .map(|symbol| SetKind::First.of(grammar, symbol))
            .collect();
        let row =
            move |(round, set, gains, productions): (usize, String, Vec<Symbol>, Vec<usize>)| {
                let all = members.entry(set.clone()).or_default();
                all.extend(&gains);
                all.sort_unstable();
                let start =
                    (round == 1 && gains.contains(&grammar.end())).then(|| "start symbol".into());
                let by: Vec<String> = start
                    .into_iter()
                    .chain(productions.iter().map(|number| format!("({number})")))
                    .collect();
                let now = if all.len() > 100 {
                    format!("{} members", all.len())
                } else {
                    grammar.show_set(all.iter().copied(), nullable.contains(&set))
                };
                [round.to_string(), set, names(grammar, gains).join(" "), by.join(" "), now]
            };
        Table::new(&["Round", "Set", "Gains", "By", "Now"], self.rounds().into_iter().map(row))
            .right(&[0])
    }

    fn shape(&self) -> Vec<(&'static str, String)> {
        let grammar = self.grammar;
        let listed = |symbols: &[Symbol]| {
            Vec::from_iter((!symbols.is_empty()).then(|| grammar.spell(symbols)))
        };
        let prefix = |found: complab_parser::CommonPrefix| {
            let numbers = complab_source::joined(
                found.productions.iter().map(|production| format!("({})", production.number())),
                "and",
            );
            format!(
                "{numbers} start with {}",
                grammar.spell(&grammar.body(found.productions[0])[..found.length])
            )
        };
        let mut facts = Vec::from_iter(
            self.useless
                .unproductive
                .contains(&grammar.start())
                .then(|| ("Language", "empty".to_string())),
        );
        for (name, findings) in [
            ("Unproductive", listed(&self.useless.unproductive)),
            ("Unreachable", listed(&self.useless.unreachable)),
            ("Cycles", cycles(grammar).iter().map(|cycle| cycle.show(grammar)).collect()),
            (
                "Left recursion",
                left_recursion(grammar)
                    .iter()
                    .map(|found| format!("{} ({})", found.show(grammar), found.kind()))
                    .collect(),
            ),
            ("Common prefixes", common_prefixes(grammar).into_iter().map(prefix).collect()),
        ] {
            facts.extend(findings.is_empty().then(|| (name, "none".into())));
            facts.extend([name].into_iter().chain(std::iter::repeat("")).zip(findings));
        }
        facts
    }

    fn ambiguity_verdict(&self) -> String {
        match &self.ambiguity {
            None => "The grammar is unambiguous, since it is LR(1).".into(),
            Some(Ambiguity::Found(trees)) => format!(
                "The grammar is ambiguous. A shortest sentence with two parse trees is `{}`.",
                self.grammar.spell(&trees[0].sentence())
            ),
            Some(Ambiguity::NoneUpTo(0)) => {
                "The search found no ambiguous sentence, which proves nothing.".into()
            }
            Some(Ambiguity::NoneUpTo(length)) => {
                format!(
                    "No sentence of up to {} has two parse trees. The search says nothing of longer ones.",
                    complab_source::counted(*length, "terminal")
                )
            }
        }
    }
}
