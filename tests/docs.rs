//! The README, the docs and `--help` say what the program does.

mod support;

use complab_source::Code;
use support::complab;

/// `TRYCMD=overwrite cargo test --test docs` brings the examples up to date.
#[test]
fn each_example_shows_the_real_output() {
    trycmd::TestCases::new()
        .register_bin("complab", std::path::Path::new(env!("CARGO_BIN_EXE_complab")))
        .case("README.md")
        .case("docs/*.md");
}

#[test]
fn each_diagnostic_code_is_listed() {
    let page = include_str!("../docs/diagnostics.md");
    for (code, meaning) in Code::ALL {
        assert!(page.contains(&format!("| {} | {meaning} |", code.id())), "{code:?}");
    }
}

/// Splits a line as a shell would, given that only single quotes are used.
fn words(line: &str) -> Vec<&str> {
    line.split('\'')
        .enumerate()
        .flat_map(
            |(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() },
        )
        .collect()
}

#[test]
fn each_command_has_an_example_that_works() {
    let overview = complab(&["--help"], "").ok();
    let listed = overview
        .lines()
        .skip_while(|&line| line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter_map(|line| line[2..].split(' ').next())
        .filter(|&name| !["", "help"].contains(&name))
        .collect();
    assert_eq!(commands.len(), 18);
    for command in commands {
        let help = complab(&[command, "--help"], "").ok();
        let summary = help.split_whitespace().take(3).collect::<Vec<_>>().join(" ");
        assert!(overview.contains(&summary), "{command} starts with another text: {summary}");
        let (_, examples) = help.split_once("\nExample").unwrap();
        if command == "serve" {
            // It never ends. `tests/workbench` starts it.
            continue;
        }
        for line in examples.lines().skip(1).take_while(|line| !line.is_empty()) {
            let (input, call) = line
                .split_once(" | complab")
                .map_or(("", line), |(echo, _)| (words(echo)[1], &line[echo.len() + 2..]));
            let finished = complab(&words(call)[1..], input);
            // The sample answer has mistakes for `check` to find.
            assert!(
                finished.code == Some(0) || command == "check" && finished.code == Some(1),
                "{line}: {}",
                finished.err
            );
            assert!(!finished.out.is_empty(), "{line}");
        }
    }
}

#[test]
fn help_opens_with_examples_and_ends_with_limits() {
    let help = complab(&["compile", "--help"], "").ok();
    let is_heading = |line: &&str| line.ends_with(':') && !line.starts_with(' ');
    assert_eq!(
        Vec::from_iter(help.lines().filter(is_heading)),
        ["Examples:", "Arguments:", "Options:", "Target code:", "Output:", "Input:", "Limits:"]
    );
}
