//! Links, reloads, files and the clipboard.

use crate::browser::Browser;
use crate::support::complab;
use crate::{both_ways, retype};
use serde_json::{Value, json};
use std::time::Duration;

#[test]
fn a_link_holds_the_whole_state_and_loses_nobody_s_text() {
    both_ways(|browser, address| {
        browser.run("await tool('Grammar'); await view('Parse')");
        retype(browser, 0, "S → ( S ) S | ε");
        retype(browser, 1, "( )");
        let link = browser.run(
            "const method = one('[name=method]');
            method.value = 'lalr'; method.dispatchEvent(new Event('input')); await settled();
            one('[name=next]').click();
            one('#share').click(); await until(() => texts('#notice')[0]);
            return location.href;",
        );

        // Someone else, who has work of their own, follows the link.
        retype(browser, 0, "S -> mine");
        browser.run("await tool('Regex'); await until(() => kept().tool === 'regex')");
        browser.open(link.as_str().unwrap());
        let seen = browser
            .run("return [all('textarea').map((area) => area.value), texts('#command, output')]");
        let command = "complab parse expressions.txt '( )' --method lalr";
        assert_eq!(seen, json!([["S → ( S ) S | ε", "( )"], ["Step 2 of 6", command]]));
        let own =
            browser.run("await sample('expressions.txt: S -> mine'); return one('textarea').value");
        assert_eq!(own, "S -> mine");

        // A reload keeps the text, even one that was typed a moment ago.
        browser.run("await until(() => location.hash === kept().link)");
        for again in [None, Some(address)] {
            retype(browser, 0, &format!("S -> last {}", again.is_some()));
            let here = browser.run("return location.href");
            browser.open(again.unwrap_or(here.as_str().unwrap()));
            let text = browser.run("return one('textarea').value");
            assert_eq!(text, format!("S -> last {}", again.is_some()));
        }
    });
}

/// Follows a link to `work`, which is JavaScript.
fn follow(browser: &mut Browser, address: &str, work: &str) {
    let fragment = browser.run(&format!("return deflated(JSON.stringify({work}))"));
    browser.open(&format!("{address}#1.{}", fragment.as_str().unwrap()));
}

#[test]
fn a_stranger_s_link_stays_text_and_cannot_hang_the_page() {
    const MARKUP: &str = "</textarea></main><img src=x class=planted><script>planted=1</script>";
    both_ways(|browser, address| {
        for (tool, text, view) in [
            ("program", format!("print \"{MARKUP}\";"), "Run"),
            ("program", format!("print \"{MARKUP}\";"), "Syntax tree"),
            ("program", format!("#error {MARKUP}"), "Code"),
            ("grammar", format!("S -> '{MARKUP}'"), "Table"),
        ] {
            let files = [json!({"name": MARKUP, "text": text})];
            let work = json!({"tool": tool, "files": files, "view": view, "section": MARKUP});
            follow(browser, address, &work.to_string());
            let seen = browser.run(
                "const isText = texts('#result, #problems').join().includes('<img');
                return [all('.planted').length, window.planted ?? 0, isText]",
            );
            assert_eq!(seen, json!([0, 0, true]), "{text}");
        }

        let program =
            |text: &str| format!("{{ tool: 'program', files: [{{ name: 'a.c', text: {text} }}] }}");
        let ill_formed =
            ["null", "{ tool: '__proto__', files: [] }", "{ tool: 'check', files: [5] }"];
        for work in ill_formed.into_iter().chain([program("'x'.repeat(1e8)").as_str()]) {
            follow(browser, address, work);
            let notice = browser.run("return texts('#notice')[0]");
            assert_eq!(notice, "This link is damaged or too large, so it was not opened.");
        }
        for text in ["'a=b+c;\\n'.repeat(1e5)", "'a=' + '('.repeat(2e5)", "'\\ud800'"] {
            follow(browser, address, &program(text));
            assert_eq!(browser.run("return all('.problem.error').length > 0"), true, "{text}");
        }
        let first = browser.run("await sample('One assignment'); return rows()[0]");
        assert_eq!(first, "(0) uminus c t1");
    });
}

fn downloaded(browser: &mut Browser, entry: &str, name: &str) -> String {
    browser.run(&format!("await clickOn('#formats button', {entry:?})"));
    let path = browser.folder().join(name);
    for _ in 0..3000 {
        match std::fs::read_to_string(&path) {
            Ok(text) if !text.is_empty() => return text,
            _ => std::thread::sleep(Duration::from_millis(20)),
        }
    }
    panic!("{name} did not come: {}", browser.run("return texts('#notice')"));
}

#[test]
fn a_result_downloads_in_each_format_as_the_command_line_writes_it() {
    both_ways(|browser, _| {
        let command = browser.run("await tool('Regex'); return texts('#command')[0]");
        assert_eq!(command, "complab regex '(a|b)*abb' --test aabb --test abab");
        let words = ["regex", "(a|b)*abb", "--test", "aabb", "--test", "abab", "--format"];
        for (entry, format, extension) in [
            ("Web page", "html", "html"),
            ("Text", "text", "txt"),
            ("Markdown", "md", "md"),
            ("LaTeX", "tex", "tex"),
            ("JSON", "json", "json"),
            ("Picture in SVG", "svg", "svg"),
            ("Automaton for JFLAP", "jff", "jff"),
        ] {
            let own = complab(&[&words[..], &[format]].concat(), "").out;
            assert_eq!(downloaded(browser, entry, &format!("complab-regex.{extension}")), own);
        }
        // A picture is the one that is on the screen.
        browser.run("await clickOn('#sections button', 'Thompson')");
        let nfa = downloaded(browser, "Picture for Graphviz", "complab-regex.dot");
        assert!(nfa.starts_with("digraph \"nfa\""), "{nfa}");
    });
}

#[test]
fn a_table_is_copied_as_a_table() {
    both_ways(|browser, _| {
        retype(browser, 0, "a = b < c");
        let copied = browser.run(
            "let copied;
            addEventListener('copy', ({ clipboardData }) => {
                copied = ['html', 'plain'].map((type) => clipboardData.getData(`text/${type}`));
            });
            await clickOn('.over button', 'Copy table');
            const pasted = new DOMParser().parseFromString(copied[0], 'text/html');
            return [all('tr:nth-child(2) td', pasted).map((cell) => cell.textContent), copied[1]];",
        );
        let lines = "#\top\targ1\targ2\tresult\n(0)\t<\tb\tc\tt1\n(1)\t=\tt1\t\ta\n";
        assert_eq!(copied, json!([["(0)", "<", "b", "c", "t1"], lines]));
    });
}

#[test]
fn files_open_by_the_button_or_by_a_drop_in_any_encoding() {
    both_ways(|browser, _| {
        let main = "#include \"six.h\"\r\nint main() { printf(\"ε%d\", SIX); }\r\n";
        let utf16: Vec<u8> = "\u{feff}"
            .encode_utf16()
            .chain(main.encode_utf16())
            .flat_map(u16::to_le_bytes)
            .collect();
        let paths = ["main.c", "six.h"].map(|name| browser.folder().join(name));
        std::fs::write(&paths[0], utf16).unwrap();
        std::fs::write(&paths[1], "#include <stdio.h>\n#define SIX 6\n").unwrap();
        browser.run("await view('Run')");
        let chooser = browser.call("Runtime.evaluate", json!({"expression": "one('#chooser')"}));
        let choice = json!({"objectId": chooser["result"]["objectId"], "files": paths});
        browser.call("DOM.setFileInputFiles", choice);
        let state = "await until(() => texts('#files button').length === 2);
            await settled(); return texts('#files button, .printed')";
        assert_eq!(browser.run(state), json!(["main.c", "six.h", "ε6"]));

        let after_drop: Value = browser.run(
            "const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File(['#include <stdio.h>\\n#define SIX 60'], 'six.h'));
            document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
            await until(() => one('textarea').value.endsWith('60')); await settled();
            return texts('#files button, .printed');",
        );
        assert_eq!(after_drop, json!(["main.c", "six.h", "ε60"]));
    });
}
