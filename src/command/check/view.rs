//! The verdict on an answer, with its score and its mistakes.

use super::code::Convention;
use super::request::{ANALYSES, REQUIREMENTS};
use super::{Compared, Inputs, Marked};
use crate::Status;
use crate::json::Json;
use crate::line::word_for;
use crate::present::{Answer, Out};
use crate::views::grammar::{self, Augmented};
use complab_interpreter::TRIALS;
use complab_parser::{Comparison, LrMethod, Method, Mistake};
use complab_report::{Block, Listing, Row, Table};
use complab_source::counted;

impl Answer for Marked {
    fn title(&self) -> String {
        match &self.findings.inputs {
            _ if self.detail.summary => "Marking an answer".into(),
            Inputs::Grammar { problem, .. } => {
                format!("Marking an answer for {}", problem.source.short_name())
            }
            Inputs::Text { problem } => format!("Marking an answer for {}", problem.short_name()),
            Inputs::Code { problem, .. } | Inputs::Asm { problem, .. } => {
                format!("Marking code for {}", problem.short_name())
            }
        }
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        if !self.detail.summary {
            self.inputs(out);
            out.section("marking", "Marking");
        }
        match out {
            Out::Json(json) => {
                json.set("correct", self.mistakes().is_empty());
                json.set("complete", self.is_complete());
                json.set("score", self.score());
                self.findings.compared.json(json);
                json.objects("mistakes", self.mistakes(), |json, mistake| {
                    json.set("place", &mistake.place);
                    json.set("expected", &mistake.expected);
                    json.set("given", &mistake.given);
                    json.set("reason", &mistake.reason);
                });
                json.set("left_out", &self.findings.marks.left_out);
            }
            Out::Document(document) => {
                document.verdict(self.mistakes().is_empty(), self.verdict());
                // A summary has only their number.
                for mistake in self.mistakes().iter().filter(|_| !self.detail.summary) {
                    document.push(mistake_table(mistake));
                }
                let left_out = &self.findings.marks.left_out;
                if !self.detail.summary && !left_out.is_empty() {
                    let gap = if left_out[0].contains(' ') { ", " } else { " " };
                    document.push(Table::facts([("Not in the answer", left_out.join(gap))]));
                }
            }
        }
        if let Inputs::Asm { facts, .. } = &self.findings.inputs {
            facts.present(out);
        }
        self.forms(out);
    }

    fn status(&self) -> Status {
        Status::answered_if(self.mistakes().is_empty())
    }
}

fn mistake_table(mistake: &Mistake) -> Table<'static> {
    let or_nothing = |text: &str| if text.is_empty() { "nothing" } else { text }.to_string();
    let fact = |name: &str, value: String| Row::from([name.into(), value]);
    let facts = [
        fact("At", mistake.place.clone()),
        fact("Yours", or_nothing(&mistake.given)),
        fact("Right", or_nothing(&mistake.expected)),
        fact("Why", mistake.reason.clone()).ending_in_prose(),
    ];
    Table::new(&["", ""], facts)
}

impl Marked {
    /// The verdict in a sentence or two. An answer with parts missing says so first.
    pub fn verdict(&self) -> String {
        let tally = self.findings.marks.tally;
        let share = format!("{} of {}", tally.right(), counted(tally.total, self.unit));
        let mistakes = format!("{}.", counted(self.mistakes().len(), "mistake"));
        let mut sentences = match (self.is_complete(), self.mistakes().is_empty()) {
            _ if self.is_void => {
                vec![mistakes, "A requirement is not met, so the score is 0.".into()]
            }
            (true, true) => vec!["Correct.".into()],
            (true, false) if tally.total == 1 => vec![mistakes],
            (true, false) => vec![mistakes, format!("Score: {share}.")],
            (false, true) => vec![format!("Right so far: {share}.")],
            (false, false) => vec![format!("Right so far: {share}."), mistakes],
        };
        match self.findings.compared {
            Compared::Units(count) if sentences[0] == "Correct." => {
                sentences.push(format!("{} compared.", counted(count, self.unit)));
            }
            // The score has said how many cells there are.
            Compared::LrCells { method, is_nearest, .. }
                if sentences[0] != "Correct." && !self.is_void =>
            {
                sentences.push(format!("Compared {}", with_lr_table(method, is_nearest)));
            }
            ref compared => sentences.extend(compared.remark()),
        }
        sentences.join(" ")
    }

    fn inputs<'a>(&'a self, out: &mut Out<'a>) {
        match &self.findings.inputs {
            Inputs::Grammar { problem, answer } => {
                out.nested("problem", |out| grammar::as_read(out, problem, Augmented::No));
                let Some(answer) = answer else { return };
                match out {
                    Out::Json(json) => {
                        json.object("answer", |json| grammar::as_read_json(json, answer));
                    }
                    Out::Document(document) => {
                        document
                            .section("answer", "Your grammar")
                            .push(grammar::productions_table(answer.grammar(), Augmented::No));
                        document.paragraph(grammar::how_read(answer));
                    }
                }
            }
            Inputs::Text { problem } => {
                if let (Out::Document(document), true) = (out, self.detail.is_page) {
                    document.section("source", "Source").push(Block::Source(problem.text()));
                }
            }
            Inputs::Asm { problem, answer, .. } => {
                if let (Out::Document(document), true) = (out, self.detail.is_page) {
                    document.section("source", "Source").push(Block::Source(problem.text()));
                    document
                        .section("answer", "Your code")
                        .push(Listing::new(answer.text().lines().map(String::from)));
                }
            }
            Inputs::Code { problem, answer } => match out {
                Out::Json(_) => {
                    out.nested("answer", |out| crate::views::code::listing(out, answer));
                }
                Out::Document(document) => {
                    document.section("source", "Source").push(Block::Source(problem.text()));
                    document
                        .section("answer", "Your code, as read")
                        .push(Listing::written_by(|out| answer.write_listing(out)));
                }
            },
        }
    }

    /// Which of the forms that may be required the answer has.
    fn forms(&self, out: &mut Out) {
        let words =
            self.findings.forms.iter().map(|(form, fault)| (word_for(REQUIREMENTS, *form), fault));
        match out {
            _ if self.findings.forms.is_empty() => {}
            Out::Json(json) => {
                json.object("forms", |json| {
                    for (word, fault) in words.clone() {
                        json.set(&word.text.replace('-', "_"), fault.is_none());
                    }
                });
                json.object("form_reasons", |json| {
                    for (word, fault) in words {
                        json.set(&word.text.replace('-', "_"), fault);
                    }
                });
            }
            Out::Document(_) if self.detail.summary => {}
            Out::Document(document) => {
                let verdict = |fault: &Option<String>| {
                    fault.as_ref().map_or("yes".into(), |fault| format!("no: {fault}"))
                };
                document.push(Table::facts(Vec::from_iter(
                    words.map(|(word, fault)| (word.label, verdict(fault))),
                )));
            }
        }
    }
}

impl Compared {
    fn json(&self, json: &mut Json) {
        match self {
            Compared::Units(count) => json.set("compared", count),
            Compared::LrCells { count, method, .. } => {
                json.set("compared", count);
                json.set("method", Method::from(*method).name());
            }
            Compared::ItemSets(method) => json.set("method", Method::from(*method).name()),
            Compared::Languages(marking) => match &marking.comparison {
                Comparison::SameUpTo(length) => json.set("same_up_to", length),
                Comparison::Differ(sentence, _) => json.set("witness", sentence),
            },
            Compared::Words(witness) => json.set("witness", witness),
            Compared::FlowSets(analysis, _) => {
                json.set("analysis", word_for(ANALYSES, *analysis).text);
            }
            Compared::Trials(trials) => json.set("trials", trials),
            Compared::Values { values, .. } => json.set("values", values),
        }
    }

    fn remark(&self) -> Option<String> {
        Some(match self {
            Compared::LrCells { count, method, is_nearest } => {
                format!(
                    "{} compared {}",
                    counted(*count, "cell"),
                    with_lr_table(*method, *is_nearest)
                )
            }
            Compared::ItemSets(method) => {
                format!("Compared with the {} sets. State numbers are yours.", method.title())
            }
            Compared::Languages(marking) => {
                let Comparison::SameUpTo(length) = marking.comparison else { return None };
                format!("The two languages are the same up to length {length}.")
            }
            Compared::Words(None) => "The two languages are the same.".into(),
            Compared::FlowSets(analysis, convention) => {
                let ending = match convention {
                    Convention::Usual => "",
                    Convention::NothingLive => ", with nothing live at the exit",
                    Convention::ByLine => ", with the number of its line for each",
                };
                format!("Marked as {}{ending}.", word_for(ANALYSES, *analysis).label.to_lowercase())
            }
            Compared::Trials(trials) => {
                let mut text =
                    format!("Both give the same on {} of values.", counted(*trials, "set"));
                if (*trials as u64) < TRIALS {
                    text += " Others could not be compared, as the program fails or runs too long \
                        on them, or its numbers grow too large. A mistake may hide there.";
                }
                text
            }
            Compared::Values { lacks_width: true, .. } => {
                "In three-address code an index counts bytes: `a[i]` of ints is `t = i * 4`, \
                 then `a[t]`."
                    .into()
            }
            Compared::Units(_) | Compared::Words(Some(_)) | Compared::Values { .. } => return None,
        })
    }
}

fn with_lr_table(method: LrMethod, is_nearest: bool) -> String {
    let guess = if is_nearest { ", which it is nearest to; `--method` names another" } else { "" };
    format!("with the {} table{guess}. State numbers are yours.", method.title())
}
