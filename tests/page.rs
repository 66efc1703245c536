//! The page's stepper and linked marking, driven in headless Chromium.

mod support;

use serde_json::{Value, json};
use support::{complab, finish, tool};

/// Opens the page of a command, runs `script` in it, and gives what the script returns.
fn drive(arguments: &[&str], input: &str, script: &str) -> Option<Value> {
    let mut browser = tool(&["chromium", "chromium-browser", "google-chrome"])?;
    let folder = tempfile::tempdir().unwrap();
    let page = complab(&[arguments, &["--format", "html"]].concat(), input).ok();
    let driver = format!(
        "<script type=\"module\">{}\nlet seen;\ntry {{ seen = (() => {{ {script} }})(); }} catch (error) {{ seen = String(error); }}\n\
         document.documentElement.textContent = '@@' + JSON.stringify(seen) + '@@';</script></body>",
        include_str!("page/driver.js")
    );
    let path = folder.path().join("page.html");
    std::fs::write(&path, page.replace("</body>", &driver)).unwrap();
    browser.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    browser.args([
        "--disable-component-update",
        "--disable-sync",
        "--window-size=500,900",
        "--dump-dom",
    ]);
    // Chromium's sandbox does not start as root.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&path.metadata().unwrap()) == 0 {
        browser.arg("--no-sandbox");
    }
    browser.arg(format!("--user-data-dir={}", folder.path().join("profile").display())).arg(&path);
    let dump = finish(&mut browser, b"").ok();
    Some(
        serde_json::from_str(
            &dump.split("@@").nth(1).unwrap().replace("&lt;", "<").replace("&gt;", ">"),
        )
        .unwrap(),
    )
}

#[test]
fn a_trace_steps_by_button_key_and_slider() {
    let script = "
        const state = () => [texts('dd')[0], texts('.tape .done').length, texts('.tape [data-tone]')[0], texts('.grid [data-tone]')[0],
            texts('.node[data-tone=main]')[0], shown('.stepper .trees .node').length];
        const seen = [state()];
        document.querySelector('[name=next]').click(); seen.push(state());
        document.querySelector('[name=next]').focus(); press('ArrowRight'); seen.push(state());
        slide(8); seen.push(state());
        press('End'); press('ArrowRight'); seen.push(state());
        press('ArrowLeft'); seen.push(state());
        return [seen, document.documentElement.scrollWidth <= innerWidth];";
    let Some(seen) = drive(
        &["parse", "samples/grammars/expressions.txt", "id + id * id", "--method", "slr"],
        "",
        script,
    ) else {
        return;
    };
    let steps = json!([
        ["0", 0, "id", "s5", "I0", 1],
        ["0 id 5", 1, "+", "r6", "I5", 2],
        ["0 F 3", 1, "+", "r4", "I3", 3],
        ["0 E 1 + 6 T 9", 3, "*", "s7", "I9", 9],
        ["0 E 1", 5, "$", "acc", "I1", 13],
        ["0 E 1 + 6 T 9", 5, "$", "r1", "I9", 13],
    ]);
    assert_eq!(seen, json!([steps, true]));
}

#[test]
fn subset_construction_and_minimisation_step() {
    let script = "
        const [subsets, splits] = all('.stepper');
        const [nfa, dfa] = all('.panel', subsets);
        const before = shown('.node', dfa).length;
        slide(1, subsets);
        const moved = [texts('[data-tone=main].node', nfa), texts('[data-tone=main].node', dfa), shown('.node', dfa).length];
        slide(1, splits);
        return [before, moved, texts('[data-tone=main].node', splits)];";
    let Some(seen) = drive(&["regex", "(a|b)*abb"], "", script) else { return };
    assert_eq!(seen, json!([1, [["3", "8"], ["B"], 2], ["D"]]));
}

#[test]
fn source_tokens_tree_and_quadruples_mark_each_other() {
    let script = "
        const cells = (title, column) => all('tr[data-tone]', section(title)).map((row) => row.cells[column].textContent).join(' ');
        const state = () => [texts('.source [data-tone]').join(''), cells('Tokens', 1), texts('.node[data-tone]').join(' '), cells('Quadruples', 1)];
        pointAt(all('.source [data-span]').find((piece) => piece.textContent === '*'));
        const seen = [state()];
        pointAt(all('tbody tr', section('Quadruples')).find((row) => row.cells[1].textContent === '*')); seen.push(state());
        pointAt(all('.node').find((node) => node.textContent === 'b')); seen.push(state());
        press('ArrowDown', section('Tokens').querySelector('.frame')); seen.push(state());
        return [seen, document.documentElement.scrollWidth <= innerWidth];";
    let Some(seen) = drive(&["compile", "-"], "/* é </script> */ a = b + c * d;", script) else {
        return;
    };
    let marks = json!([
        ["*", "*", "*", "*"],
        ["c*d", "c * d", "* c d", "*"],
        ["b", "b", "b", "+"],
        ["a", "a", "a", "="]
    ]);
    assert_eq!(seen, json!([marks, true]));
}

#[test]
fn the_trace_of_a_program_marks_the_entry_in_use() {
    let script = "slide(1); return [texts('dd')[2], texts('.sparse .entry[data-tone]').length];";
    for parser in ["slr", "ll1"] {
        let Some(seen) =
            drive(&["compile", "-", "--emit", "trace", "--parser", parser], "a = 1;", script)
        else {
            return;
        };
        assert_eq!(seen[1], 1, "{seen}");
    }
}

#[test]
fn the_tree_of_a_yacc_program_grows_with_its_values() {
    let script = "
        const state = () => [texts('dd')[0], shown('.stepper .trees .node').length];
        slide(4); const early = state();
        document.querySelector('[name=last]').click();
        return [early, state()];";
    let arguments = ["run", "samples/lexyacc/calc.l", "samples/lexyacc/calc.y"];
    let Some(seen) = drive(&arguments, "2*3\n", script) else { return };
    assert_eq!(seen, json!([["lines NUMBER(2)", 4], ["lines", 10]]));
}

#[test]
fn what_recovery_pops_hangs_under_its_error_and_the_tape_ends_with_a_dollar() {
    let arguments = ["run", "samples/lexyacc/calc.l", "samples/lexyacc/calc.y"];
    let picture = ["--format", "dot", "--picture", "parse-tree"];
    let tree = complab(&[&arguments[..], &picture].concat(), "1 +\n").ok();
    assert!(tree.contains("error") && !tree.contains('…'), "one root is enough: {tree}");

    let script =
        "document.querySelector('[name=last]').click(); return texts('.tape [data-tone]');";
    let Some(seen) = drive(&arguments, "1 +\n", script) else { return };
    assert_eq!(seen, json!(["$"]));
}
