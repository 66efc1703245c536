//! JFLAP's XML files as plain data. JFLAP 4 to 7 write `.jff`, and JFLAP 8 writes `.jflap`.

use super::kind::{Kind, wrong_kind};
use crate::{Code, Diagnostic, Span};
use roxmltree::{Document, Node};

/// The text of an element, and where that element stands.
pub type Field = (String, Span);

/// What a JFLAP file holds.
pub enum Jflap {
    /// A finite automaton.
    Automaton(Vec<State>, Vec<Transition>),
    /// The start symbol if the file names it, and each production's two sides.
    Grammar(Option<Field>, Vec<(Field, Field)>),
    /// A regular expression.
    Regex(Field),
}

/// A state of an automaton.
pub struct State {
    /// What transitions call it.
    pub id: String,
    /// What the user calls it.
    pub name: Field,
    /// Whether it is the start state.
    pub is_initial: bool,
    /// Whether it accepts.
    pub is_final: bool,
}

/// An edge between two ids.
pub struct Transition {
    /// The id that it leaves.
    pub from: Field,
    /// The id that it enters.
    pub to: Field,
    /// Its label, which is empty for ε.
    pub read: Field,
}

/// JFLAP nests a few elements. The XML parser recurses, so it gets no file that nests many.
const MOST_DEPTH: usize = 50;
/// The XML parser holds the whole file as a tree, in about 200 bytes for each tag or attribute.
const MOST_TAGS: usize = 5_000_000;

/// Whether `text` is meant to be a JFLAP file.
pub fn is_jflap(text: &str) -> bool {
    let start = text.trim_start();
    ["<?xml", "<!--", "<structure"].iter().any(|mark| start.starts_with(mark))
        && text.contains("<structure")
        && text.contains("</")
}

/// Reads a JFLAP file that should hold a `wanted`. `code` is that of an error in such a file.
pub fn read(text: &str, wanted: Kind, code: Code) -> Result<Jflap, Diagnostic> {
    let malformed = |span: Span, problem: String| {
        Diagnostic::new(code, span, format!("this JFLAP file is damaged: {problem}"))
            .help("open it in JFLAP, and save it again")
    };
    let skipped = text.len() - text.trim_start().len();
    if memchr::memchr2_iter(b'<', b'=', text.as_bytes()).count() > MOST_TAGS {
        let message =
            format!("this JFLAP file passes the limit of {MOST_TAGS} tags and attributes");
        let help = "write it as plain text, with one transition or production on each line";
        return Err(Diagnostic::new(Code::Limit, None, message).help(help));
    }
    if is_too_deep(text) {
        return Err(malformed(Span::new(skipped, skipped), "it nests too deeply".into()));
    }
    let document = Document::parse(&text[skipped..]).map_err(|error| {
        let line = text[skipped..].lines().nth(error.pos().row as usize - 1).unwrap_or(&text[..0]);
        malformed(Span::of(line, text), error.to_string())
    })?;
    let file = File { root: document.root_element(), skipped: skipped as u32 };

    let (name, place) = file.type_name();
    let (seen, contents) = match &name[..] {
        "fa" => (Kind::Automaton, file.automaton()),
        "fsa" => (Kind::Automaton, file.automaton_of_version_8()),
        "grammar" => (Kind::Grammar, file.grammar()),
        "re" | "regex" => {
            (Kind::Regex, Jflap::Regex(file.field(file.root, &["expression", "exp"])))
        }
        other => {
            let message = format!("this JFLAP file holds {}", describe(other));
            let help = "complab reads JFLAP's finite automata, grammars and regular expressions";
            return Err(Diagnostic::new(code, place, message).help(help));
        }
    };
    if seen == wanted { Ok(contents) } else { Err(wrong_kind(Some(place), seen, wanted)) }
}

fn describe(type_name: &str) -> String {
    match type_name {
        "pda" => "a pushdown automaton".into(),
        "mealy" => "a Mealy machine".into(),
        "moore" => "a Moore machine".into(),
        "lsystem" | "l-system" => "an L-system".into(),
        name if name.starts_with("turing") || name.ends_with("tm") => "a Turing machine".into(),
        name => format!("something of the type `{}`", crate::excerpt(name)),
    }
}

fn is_too_deep(text: &str) -> bool {
    let mut depth = 0usize;
    for tag in text.split('<').skip(1) {
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with(['?', '!']) && !closes_itself(tag) {
            depth += 1;
        }
        // A comment could hide tags from this count.
        if depth > MOST_DEPTH || tag.starts_with('!') && !tag.contains("-->") {
            return true;
        }
    }
    false
}

/// Whether the tag that `text` starts with ends in `/>`.
fn closes_itself(text: &str) -> bool {
    let mut quote = None;
    for (at, c) in text.char_indices() {
        match quote {
            Some(open) if c == open => quote = None,
            None if c == '"' || c == '\'' => quote = Some(c),
            None if c == '>' => return text[..at].ends_with('/'),
            _ => {}
        }
    }
    false
}

struct File<'a> {
    root: Node<'a, 'a>,
    /// The white space before the XML.
    skipped: u32,
}

impl<'a> File<'a> {
    fn span(&self, node: Node) -> Span {
        let range = node.range();
        let tag = &node.document().input_text()[range.clone()];
        let first_line = tag.lines().next().unwrap_or_default();
        let start = range.start as u32 + self.skipped;
        Span { start, end: start + first_line.len() as u32 }
    }

    /// The first element under `parent` that has one of these names. A missing one is empty.
    fn field(&self, parent: Node, names: &[&str]) -> Field {
        match parent.descendants().find(|node| names.contains(&node.tag_name().name())) {
            Some(node) => (node.text().unwrap_or_default().into(), self.span(node)),
            None => (String::new(), self.span(parent)),
        }
    }

    fn all(&self, parent: Node<'a, 'a>, name: &str) -> Vec<Node<'a, 'a>> {
        parent.descendants().filter(|node| node.has_tag_name(name)).collect()
    }

    /// Version 8's `<structure type="…">`.
    fn structure(&self, name: &str) -> Option<Node<'a, 'a>> {
        self.root.descendants().find(|node| node.attribute("type") == Some(name))
    }

    fn type_name(&self) -> Field {
        let is_wrapper = |name: &str| name == "editor_panel" || name.ends_with("_graph");
        for node in self.root.descendants() {
            if let Some(name) = node.attribute("type").filter(|name| !is_wrapper(name)) {
                return (name.to_lowercase(), self.span(node));
            }
        }
        let (name, span) = self.field(self.root, &["type"]);
        (name.trim().to_lowercase(), span)
    }

    fn automaton(&self) -> Jflap {
        let mut states = Vec::new();
        for node in [self.all(self.root, "state"), self.all(self.root, "block")].concat() {
            let id = node.attribute("id").unwrap_or_default().to_string();
            let name = node.attribute("name").map_or(format!("q{id}"), String::from);
            let has = |name| node.children().any(|child| child.has_tag_name(name));
            let name = (name, self.span(node));
            states.push(State { id, name, is_initial: has("initial"), is_final: has("final") });
        }
        let mut transitions = Vec::new();
        for node in self.all(self.root, "transition") {
            let [from, to, read] = ["from", "to", "read"].map(|name| self.field(node, &[name]));
            transitions.push(Transition { from, to, read });
        }
        Jflap::Automaton(states, transitions)
    }

    fn automaton_of_version_8(&self) -> Jflap {
        let states_in =
            |name| self.structure(name).map_or(Vec::new(), |set| self.all(set, "state"));
        let ids_in = |name| -> rustc_hash::FxHashSet<String> {
            states_in(name).into_iter().map(|node| self.field(node, &["id"]).0).collect()
        };
        let (initial, finals) = (ids_in("start_state"), ids_in("final_states"));
        let mut states = Vec::new();
        for node in states_in("state_set") {
            let (id, name) = (self.field(node, &["id"]).0, self.field(node, &["name"]));
            let (is_initial, is_final) = (initial.contains(&id), finals.contains(&id));
            states.push(State { id, name, is_initial, is_final });
        }
        let mut transitions = Vec::new();
        for node in self.all(self.root, "fsa_trans") {
            let id_of =
                |end| self.field(self.all(node, end).first().copied().unwrap_or(node), &["id"]);
            let read = self.field(node, &["input"]);
            transitions.push(Transition { from: id_of("from"), to: id_of("to"), read });
        }
        Jflap::Automaton(states, transitions)
    }

    fn grammar(&self) -> Jflap {
        let start = self.structure("start_var").map(|node| self.field(node, &["value"]));
        let mut productions = Vec::new();
        for node in self.all(self.root, "production") {
            productions
                .push((self.field(node, &["left", "lhs"]), self.field(node, &["right", "rhs"])));
        }
        Jflap::Grammar(start, productions)
    }
}
