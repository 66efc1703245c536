//! `--record`, `--title` and `--field`

mod support;

use support::{EVERY_COMMAND, complab};

fn headings(markdown: &str) -> Vec<&str> {
    markdown
        .lines()
        .filter(|line| line.starts_with("# ") || line.starts_with("## "))
        .map(|line| line.trim_start_matches(['#', ' ']))
        .collect()
}

#[test]
fn a_parse_has_its_working_in_the_order_in_which_it_is_done() {
    let words = [
        "parse",
        "samples/grammars/predictive.txt",
        "id+id",
        "--record",
        "--title",
        "Lab 7",
        "--field",
        "Roll=42",
    ];
    let record = complab(&[&words[..], &["--format", "md"]].concat(), "").ok();
    let expected = [
        "Lab 7",
        "Aim",
        "Method",
        "Grammar",
        "Input",
        "FIRST and FOLLOW",
        "LL(1) table",
        "LL(1) parse of id + id",
        "Parse tree",
        "Leftmost derivation",
        "Rightmost derivation",
    ];
    assert_eq!(headings(&record), expected);
    assert!(
        record.contains("| Roll | 42 |") && record.contains("Step 3. Start with the start symbol"),
        "{record}"
    );
    let page = complab(&[&words[..], &["--format", "html"]].concat(), "").ok();
    assert_eq!(page.matches("<svg").count(), 1, "the tree stands once");
}

#[test]
fn a_run_has_its_programs_what_it_read_and_what_it_wrote() {
    let words = ["run", "samples/lexyacc/calc.l", "samples/lexyacc/calc.y", "--record"];
    let record = complab(&words, "6 * 7\n").ok();
    let places = [
        "Aim",
        "Method",
        "Program: calc.l",
        "atof(yytext)",
        "Program: calc.y",
        "Input",
        "6 * 7",
        "Output",
        "\n42\n",
    ];
    assert!(places.map(|part| record.find(part).expect(part)).is_sorted(), "{record}");
}

#[test]
fn no_record_has_advice_about_commands() {
    for words in EVERY_COMMAND.iter().filter(|words| !words.contains(&"--record")) {
        let record = complab(&[words, &["--record", "--format", "md"][..]].concat(), "5\n").out;
        assert!(headings(&record).contains(&"Aim"), "{words:?}");
        let has_method = headings(&record).contains(&"Method");
        let lists = matches!(words[0], "language" | "exercise") || *words == ["lab"];
        assert!(has_method || lists, "{words:?}");
        let advice = record.lines().find(|line| line.contains("`--") || line.contains("complab "));
        assert_eq!(advice, None, "{words:?}");
    }
}

#[test]
fn a_title_and_fields_need_no_record() {
    let text = complab(
        &["compile", "-", "--emit", "tac", "--title", "Mine", "--field", "Name=A=B"],
        "x = 1",
    )
    .ok();
    assert!(text.starts_with("Mine\n====\nName  A=B\n") && text.ends_with("x = 1\n"), "{text}");
}
