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

#[test]
fn a_recursive_function_steps_both_ways_by_instruction_and_by_line() {
    let source =
        "int f(int n) {\n  if (n == 0) return 1;\n  return n * f(n - 1);\n}\nprint f(2);\n";
    let script = "
        const output = () => texts('.growing > :not([hidden])').join('');
        stepTo('call f(0)'); const seen = [cards(), arrows('.weak-link'), marked()];
        click('stride-back'); seen.push(marked(), cards());
        click('stride'); click('next'); seen.push(marked());
        click('last'); seen.push(cards(), output());
        click('back'); seen.push(output());
        return [seen, document.documentElement.scrollWidth <= innerWidth];";
    let Some(seen) = drive(&["run", "-", "--steps"], source, script) else { return };
    let expected = json!([
        ["top level", "f(2)", "f(1)", "f(0)"],
        ["f(0) to f(1)", "f(1) to f(2)", "f(2) to top level"],
        ["f(n - 1)", "t2 = call f, 1"],
        ["n == 0", "if n != 0 goto L1"],
        ["top level", "f(2)", "f(1)"],
        ["n == 0", "if n != 0 goto L1"],
        ["top level"],
        "2\n",
        "",
    ]);
    assert_eq!(seen, json!([expected, true]));
}

#[test]
fn an_access_link_passes_over_the_caller_to_the_routine_around() {
    let source = "procedure outer; var n: integer;
          procedure inner(k: integer); begin n := k; if k > 0 then inner(k - 1) end;
        begin inner(1) end;
        begin outer end.";
    let script = "stepTo('n = 0');
        return [arrows('.strong-link'), arrows('.weak-link'), cardAt(middle(inFilm('.cell.main')[0]))];";
    let Some(seen) = drive(&["run", "-", "--steps"], source, script) else { return };
    let access_links = ["inner(0) to outer()", "inner(1) to outer()"];
    let control_links = ["inner(0) to inner(1)", "inner(1) to outer()", "outer() to top level"];
    assert_eq!(seen, json!([access_links, control_links, "outer()"]));
}

#[test]
fn the_arrows_of_a_linked_list_turn_round() {
    let script = "
        const links = () => arrows('.pointer').filter((arrow) => arrow.startsWith('block'));
        click('last'); const after = links();
        stepTo('reversed = NULL');
        return [links(), arrows('.pointer').at(-1), after];";
    let Some(seen) = drive(&["run", "samples/programs/list.c", "--steps"], "", script) else {
        return;
    };
    let (before, after) =
        (["block2 to block1", "block3 to block2"], ["block1 to block2", "block2 to block3"]);
    assert_eq!(seen, json!([before, "main() to block3", after]));
}

#[test]
fn holes_are_filled_as_backpatching_steps() {
    let script = "
        const code = () => texts('.panel tr:not([hidden]) td').slice(0, 2);
        const seen = [code()];
        slide(all('.steps tbody tr').findIndex((row) => row.textContent.includes('backpatch')));
        seen.push(code());
        click('last'); seen.push(code());
        return seen;";
    let arguments = ["compile", "-", "--emit", "backpatch"];
    let Some(seen) = drive(&arguments, "if (a < b || c) x = 1;", script) else { return };
    let expected = json!([
        ["100: if a < b goto _"],
        ["100: if a < b goto _", "101: goto 102"],
        ["100: if a < b goto 104", "101: goto 102"],
    ]);
    assert_eq!(seen, expected);
}

#[test]
fn the_page_of_a_run_does_not_grow_with_its_length() {
    let page = |count: u32| {
        let source = format!("int v[50]; for (int i = 0; i < {count}; i++) print v[i % 50]++;");
        complab(&["run", "-", "--steps", "--format", "html"], source).ok()
    };
    let (short, long) = (page(20_000), page(200_000));
    assert!(long.len() < short.len() * 11 / 10, "{} and {}", short.len(), long.len());
    assert!(long.contains("instructions left out"));
}

#[test]
fn a_report_has_a_short_title_and_a_list_of_its_parts() {
    let script = "
        const targets = all('nav a').map((link) => document.querySelector(link.hash).textContent);
        const source = document.querySelector('.frame:has(.source)');
        const tokens = section('Tokens').querySelector('.frame');
        return [document.title, targets.slice(0, 3), targets.join() === texts('h2').join(),
            source.scrollWidth - source.clientWidth, tokens.scrollHeight - tokens.clientHeight];";
    let Some(seen) = drive(&["compile", "samples/sample.txt"], "", script) else { return };
    let first = ["Source", "Three-address code", "Quadruples"];
    assert_eq!(seen, json!(["Compiling sample.txt", first, true, 0, 0]));
}

#[test]
fn each_instruction_of_a_listing_is_linked_to_its_source() {
    let program = "struct s { int m; };\nint g = 4;\nint f(int a) { int b = a * 2; return b; }\n\
        int main() { while (g) g = g - 1; return 0; }";
    let script = "
        const lines = all('pre:not(.source) [data-span]');
        return ['t1 = a * 2', 't1 = g - 1', 'return 0'].map((text) => {
            pointAt(lines.find((line) => line.textContent.trim() === text));
            return texts('.source [data-tone]').join('').replaceAll(' ', '');
        });";
    let Some(seen) = drive(&["compile", "-", "--emit", "tac"], program, script) else { return };
    assert_eq!(seen, json!(["a*2", "g-1", "return0;"]));
}
