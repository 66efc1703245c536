//! `complab parse --sentential`

use crate::Status;
use crate::loaded::Loaded;
use crate::options::Detail;
use crate::present::{Answer, Out};
use crate::views::grammar::{self, Augmented};
use crate::views::tree::{self, Side};
use complab_parser::internal::{Phrase, SententialForm};
use complab_report::{Table, Tree};
use std::collections::HashSet;

pub(super) struct ParsedForm {
    pub loaded: Loaded,
    /// `None` if the start symbol does not derive it.
    pub form: Option<SententialForm>,
    pub detail: Detail,
}

impl Answer for ParsedForm {
    fn title(&self) -> String {
        format!("A sentential form of the grammar in {}", self.loaded.source.short_name())
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        if !self.detail.summary {
            grammar::as_read(out, &self.loaded, Augmented::No);
        }
        self.verdict(out);
        let Some(form) = &self.form else { return };
        self.phrases(out, form);
        if !self.detail.summary {
            self.tree(out, form);
        }
    }

    fn status(&self) -> Status {
        Status::answered_if(self.form.is_some())
    }
}

impl ParsedForm {
    fn verdict(&self, out: &mut Out) {
        let grammar = self.loaded.grammar();
        match (out, &self.form) {
            (Out::Json(json), None) => json.set("accepted", false),
            (Out::Json(json), Some(form)) => {
                json.set("accepted", true);
                json.set("right_sentential", form.is_right_sentential(grammar));
                json.set("tree_count", form.tree_count.to_string());
            }
            (Out::Document(document), None) => {
                document.verdict(false, "The input is not a sentential form.");
            }
            (Out::Document(document), Some(form)) => {
                let mut verdict = String::from(if form.is_right_sentential(grammar) {
                    "The input is a right-sentential form."
                } else {
                    "The input is a sentential form, but no rightmost derivation gives this tree. \
                     Its leftmost direct phrase is taken as the handle."
                });
                if form.tree_count.is_ambiguous() {
                    let count = form.tree_count.to_string().replace("infinite", "infinitely many");
                    verdict += &format!(" It has {count} trees, and the answers are those of one.");
                }
                document.verdict(true, verdict);
            }
        }
    }

    fn phrases<'a>(&'a self, out: &mut Out<'a>, form: &'a SententialForm) {
        let grammar = self.loaded.grammar();
        let spell = |phrase: &Phrase| grammar.spell(&form.symbols[phrase.places.clone()]);
        // In T → F → id, one `id` is the phrase of two nodes. It is listed once.
        let list = |is_wanted: fn(&Phrase) -> bool| -> Vec<String> {
            let mut seen = HashSet::new();
            let wanted = form.phrases.iter().filter(|phrase| is_wanted(phrase));
            wanted.filter(|phrase| seen.insert(&phrase.places)).map(spell).collect()
        };
        let lists = [
            ("phrases", "Phrases", list(|_| true)),
            ("direct_phrases", "Direct phrases", list(|phrase| phrase.is_direct)),
            ("prime_phrases", "Prime phrases", list(|phrase| phrase.is_prime)),
            (
                "viable_prefixes",
                "Viable prefixes",
                form.viable_prefixes().map(|prefix| grammar.spell(prefix)).collect(),
            ),
        ];
        match out {
            Out::Json(json) => {
                json.set("handle", form.handle().map(spell));
                for (key, _, list) in lists {
                    json.set(key, list);
                }
            }
            Out::Document(document) => {
                let handle = form.handle().map_or("none".into(), |handle| {
                    let production = grammar.show(handle.production);
                    format!(
                        "{}    at symbol {}, for {production}",
                        spell(handle),
                        handle.places.start + 1
                    )
                });
                let mut rows = vec![vec!["Handle".into(), handle]];
                for (_, label, mut list) in lists {
                    if list.is_empty() {
                        list.push("none".into());
                    }
                    rows.extend(crate::views::rows_under(vec![label.into()], list));
                }
                document.section("phrases", "Phrases").push(Table::new(&["", ""], rows));
                if self.detail.steps {
                    let rows = form.phrases.iter().map(move |phrase| {
                        let head = grammar.name(grammar.head(phrase.production));
                        let kind = if phrase.is_direct { "in one step" } else { "in more steps" };
                        [head.into(), spell(phrase), kind.into()]
                    });
                    document.push(Table::new(&["Node", "Derives", ""], rows));
                }
            }
        }
    }

    fn tree<'a>(&'a self, out: &mut Out<'a>, form: &'a SententialForm) {
        let grammar = self.loaded.grammar();
        match out {
            Out::Json(json) => json.tree("tree", tree::plain(grammar, &form.tree)),
            Out::Document(document) => {
                let nodes = form.tree.nodes();
                let is_leaf = |child: usize| nodes[child].production.is_none();
                let handle = (0..nodes.len())
                    .find(|&node| !is_leaf(node) && form.tree.children(node).all(is_leaf));
                let shown = tree::decorated(grammar, &form.tree, move |shown, node| {
                    if Some(node) == handle {
                        shown.noted(vec!["handle below".into()])
                    } else {
                        shown
                    }
                });
                document.section("trees", "Parse tree").push(Tree::new("parse-tree", shown));
                let heading = if form.is_right_sentential(grammar) {
                    "Rightmost derivation"
                } else {
                    "A derivation"
                };
                let derivation = tree::derivation(grammar, &form.tree, Side::Rightmost);
                document.section("rightmost", heading).push(derivation);
            }
        }
    }
}
