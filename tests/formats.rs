//! Each format, read by the program that it is written for.

mod support;

use pulldown_cmark::{Event, Options, Parser, Tag};
use support::{EVERY_COMMAND, complab, finish, tool};

/// Terminals that mean something in one format or another.
const AWKWARD: [&str; 9] = [
    "</script><b>x",
    "\\input{/etc/passwd}",
    "a_b&c#d%e",
    "$x$^~",
    "[l](u)*e*",
    "`q`|r",
    "\\N&lt;",
    "-->;end",
    "日本→ü",
];

fn awkward_grammar() -> String {
    format!("S -> {} S\nS -> ε\n", AWKWARD.map(|text| format!("'{text}'")).join(" "))
}

fn awkward(format: &str) -> String {
    complab(&["table", "-", "--method", "slr", "--format", format], awkward_grammar()).ok()
}

fn every_command(format: &str) -> Vec<String> {
    EVERY_COMMAND
        .iter()
        .map(|command| complab(&[command, &["--format", format][..]].concat(), "").ok())
        .collect()
}

fn svg_texts(svg: &str) -> Vec<String> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let picture = roxmltree::Document::parse_with_options(svg, options).unwrap();
    picture
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| node.text())
        .map(String::from)
        .collect()
}

#[test]
fn svg_is_well_formed_and_keeps_text_as_text() {
    for svg in &every_command("svg") {
        assert!(svg_texts(svg).len() > 1);
    }
    let texts = svg_texts(&awkward("svg"));
    for label in &AWKWARD {
        assert!(texts.iter().any(|text| text == label), "{label} in {texts:?}");
    }
}

#[test]
fn a_tree_keeps_its_children_in_order() {
    let svg = complab(&["compile", "-", "--format", "svg"], "a = (b - c) / (d - e)").ok();
    let picture = roxmltree::Document::parse(&svg).unwrap();
    let x = |name| {
        picture
            .descendants()
            .find(|node| node.text() == Some(name))
            .unwrap()
            .attribute("x")
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    assert!(["b", "c", "d", "e"].map(x).is_sorted());
}

#[test]
fn graphviz_draws_the_same_labels_as_the_svg() {
    let Some(mut dot) = tool(&["dot"]) else { return };
    dot.arg("-Tsvg");
    let words = |svg: &str| {
        let mut words: Vec<String> = svg_texts(svg)
            .iter()
            .flat_map(|text| text.split_whitespace())
            .map(String::from)
            .collect();
        words.sort();
        words
    };
    let pairs = every_command("dot")
        .into_iter()
        .zip(every_command("svg"))
        .chain([(awkward("dot"), awkward("svg"))]);
    // DOT cannot draw the shape of a T, so it has T-diagrams as boxes with labelled edges.
    for (source, own) in pairs.filter(|(source, _)| !source.contains("becomes")) {
        let drawn = finish(&mut dot, source.as_bytes());
        assert_eq!(drawn.err, "");
        assert_eq!(words(&drawn.ok()), words(&own));
    }
}

#[test]
fn pdflatex_compiles_every_command_within_the_page() {
    let (Some(mut pdflatex), Some(mut pdftotext)) = (tool(&["pdflatex"]), tool(&["pdftotext"]))
    else {
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    pdflatex.current_dir(&folder).args([
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "report.tex",
    ]);
    let long_line =
        complab(&["compile", "-", "--format", "latex"], format!("a = {}1", "b + ".repeat(200)))
            .ok();
    for source in every_command("latex").into_iter().chain([long_line, awkward("latex")]) {
        std::fs::write(folder.path().join("report.tex"), source).unwrap();
        let log = finish(&mut pdflatex, b"").ok();
        assert!(!log.contains("Overfull") && !log.contains("Missing character"), "{log}");
    }
    let text = finish(pdftotext.current_dir(&folder).args(["report.pdf", "-"]), b"")
        .ok()
        .replace(char::is_whitespace, "");
    for label in ["\\input{/etc/passwd}", "a_b&c#d%e", "</script><b>x", "S→ε", "[U+65E5]"] {
        assert!(text.contains(label), "{label} in {text}");
    }
}

#[test]
fn markdown_has_only_the_markup_that_was_meant() {
    for source in every_command("markdown").into_iter().chain([awkward("markdown")]) {
        let mut text = String::new();
        for event in Parser::new_ext(
            &source,
            Options::ENABLE_TABLES | Options::ENABLE_MATH | Options::ENABLE_STRIKETHROUGH,
        ) {
            match event {
                Event::Text(part) | Event::Code(part) => text += &part,
                Event::Start(Tag::Heading { .. } | Tag::Paragraph | Tag::CodeBlock(_))
                | Event::End(_) => {}
                Event::Start(Tag::Table(_) | Tag::TableHead | Tag::TableRow | Tag::TableCell) => {}
                other => panic!("{other:?} in {source}"),
            }
        }
        if source.contains("passwd") {
            for label in &AWKWARD {
                assert!(text.contains(label), "{label}");
            }
            assert!(text.contains("flowchart LR") && text.contains("#60;/script#62;"));
        }
    }
}

#[test]
fn a_page_refers_to_nothing_outside_and_holds_no_markup_of_the_user() {
    for page in every_command("html").into_iter().chain([awkward("html")]) {
        assert!(!page.contains("http:") && !page.contains("https:") && !page.contains(" src="));
        assert_eq!(page.matches("</script").count(), 1);
        assert!(!page.contains("<b>x"));
    }
}

#[test]
fn a_large_picture_is_refused_and_its_neighbourhoods_are_drawn() {
    let call = |more: &[&str]| complab(&[&["regex", "[ab]*a[ab]{8}"], more].concat(), "");
    let refused = call(&["--format", "svg"]);
    assert_eq!(refused.code, Some(2));
    assert!(
        ["512 nodes", "--around", "--max-nodes"].iter().all(|part| refused.err.contains(part)),
        "{}",
        refused.err
    );
    assert!(call(&["--format", "markdown"]).ok().contains("`--around N`"));
    // Each state remembers nine symbols, so two states lead to it and it leads to two.
    assert_eq!(call(&["--format", "dot", "--around", "100"]).ok().matches("circle").count(), 5);
    assert_eq!(
        call(&["--format", "dot", "--max-nodes", "512"]).ok().matches("circle").count(),
        512
    );
    assert!(
        call(&["--format", "svg", "--around", "nowhere"]).err.contains("has no node `nowhere`")
    );
    assert!(
        call(&["--format", "svg", "--picture", "tree"])
            .err
            .contains("nfa, epsilon-free, dfa, minimal")
    );
}

#[test]
fn each_picture_and_node_is_found_by_the_name_that_a_reader_sees() {
    let program =
        "int f(int a) { while (a) a--; return a; } int main() { while (f(1)) f(2); return 0; }";
    let call = |more: &[&str]| complab(&[&["compile", "-"], more].concat(), program);
    assert!(call(&["--format=dot", "--picture=flow-graph"]).ok().contains("flow-graph-main"));
    assert!(call(&["--format=dot", "--picture=x"]).err.contains("flow-graph-f"));
    // B1 is a block of `f`.
    assert_eq!(call(&["--format=dot", "--picture=flow-graph", "--around=1"]).code, Some(2));
    assert_eq!(call(&["--format=html", "--emit=blocks", "--around=B99"]).code, Some(2));
    let [first, second] = ["tree", "tree-2"]
        .map(|name| complab(&["lab", "11", "--format=dot", "--picture", name], "").ok());
    assert_ne!(first, second);
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let drawn = complab(&["regex", "(a|b)*abb", "--format", "svg"], "").ok();
    assert_eq!(
        drawn,
        complab_source::include_text!("../docs/minimal-dfa.svg"),
        "run: complab regex '(a|b)*abb' -o docs/minimal-dfa.svg"
    );
}
