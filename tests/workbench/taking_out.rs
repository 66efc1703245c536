//! Downloads and the clipboard.

use crate::browser::Browser;
use crate::support::complab;
use crate::{both_ways, retype};
use serde_json::json;
use std::time::Duration;

/// Runs `script`, and waits for the download that it starts.
fn downloaded(browser: &mut Browser, script: &str, name: &str) -> Vec<u8> {
    browser.run(script);
    let path = browser.folder().join(name);
    for _ in 0..3000 {
        match std::fs::read(&path) {
            Ok(bytes) if !bytes.is_empty() => return bytes,
            _ => std::thread::sleep(Duration::from_millis(20)),
        }
    }
    panic!("{name} did not come: {}", browser.run("return texts('#notice')"));
}

fn from_menu(browser: &mut Browser, entry: &str, name: &str) -> String {
    let script = format!("one('#download').click(); await clickOn('#formats button', {entry:?})");
    String::from_utf8(downloaded(browser, &script, name)).unwrap()
}

#[test]
fn a_result_downloads_in_each_format_as_the_command_line_writes_it() {
    both_ways(|browser, _| {
        let command = browser.run("await tool('Regex'); return command()");
        assert_eq!(command, "complab regex '(a|b)*abb' --tests 'aabb abab'");
        let words = ["regex", "(a|b)*abb", "--test", "aabb", "--test", "abab", "--format"];
        for (entry, format, name) in [
            ("Web page", "html", "regex.html"),
            ("Text", "text", "regex.txt"),
            ("Markdown", "md", "regex.md"),
            ("LaTeX", "tex", "regex.tex"),
            ("JSON", "json", "regex.json"),
            ("Automaton for JFLAP", "jff", "minimal.jff"),
        ] {
            let own = complab(&[&words[..], &[format]].concat(), "").out;
            assert_eq!(from_menu(browser, entry, &format!("complab-{name}")), own);
        }
        std::fs::remove_file(browser.folder().join("complab-regex.tex")).unwrap();
        let script =
            "one('#download').click(); await clickOn('#formats button', 'Record in LaTeX');
            await answerWith('Ann, 42')";
        let record = String::from_utf8(downloaded(browser, script, "complab-regex.tex")).unwrap();
        let fields =
            ["tex", "--record", "--field=Name=Ann, 42", "--field=Date", "--field=Signature"];
        assert_eq!(record, complab(&[&words[..], &fields].concat(), "").out);
        browser.run("await clickOn('#sections button', 'Thompson')");
        let nfa = from_menu(browser, "Picture for Graphviz", "complab-nfa.dot");
        assert!(nfa.starts_with("digraph \"nfa\""), "{nfa}");
    });
}

fn labels(svg: &str) -> Vec<String> {
    let picture = roxmltree::Document::parse(svg).unwrap();
    let texts = picture.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap_or_default().into()).collect()
}

#[test]
fn a_picture_downloads_as_it_is_on_the_screen() {
    both_ways(|browser, _| {
        // A run at its third step, and not at its end.
        browser.run("await view('Steps')");
        retype(browser, 0, "int a = 41;\na = 42;\na = 43;\na = 44;");
        browser.run("while (!texts('dd').includes('a = 42')) one('[name=next]').click()");
        let step = browser.run("return one('.controls input').valueAsNumber + 1");
        let memory =
            from_menu(browser, "Picture in SVG", &format!("complab-memory-step-{step}.svg"));
        let values: Vec<_> =
            labels(&memory).into_iter().filter(|text| text.starts_with('4')).collect();
        assert_eq!(values, ["42"]);

        // The second of two pictures, on a dark page.
        let dark = json!({"features": [{"name": "prefers-color-scheme", "value": "dark"}]});
        browser.call("Emulation.setEmulatedMedia", dark);
        browser.run("await tool('Grammar')");
        retype(browser, 0, "E -> E + E | n");
        let click = |format: &str| format!("all('[title$={format}]')[1].click()");
        let svg =
            String::from_utf8(downloaded(browser, &click("SVG"), "complab-tree-2.svg")).unwrap();
        assert_eq!(json!(labels(&svg)), browser.run("return texts('[aria-label=tree-2] text')"));
        assert!(svg.contains(r#"fill="rgb(27, 29, 33)""#), "{svg}");

        let png = downloaded(browser, &click("PNG"), "complab-tree-2.png");
        let width = u32::from_be_bytes(png[16..20].try_into().unwrap());
        assert_eq!(&png[1..4], b"PNG");
        assert_eq!(width, browser.run("return 2 * all('#result svg')[1].viewBox.baseVal.width"));
    });
}

#[test]
fn a_table_is_copied_as_a_table_whose_cells_are_text() {
    const CELLS: &str = "const pasted = new DOMParser().parseFromString(html, 'text/html');
        const cells = all('tr:last-child td', pasted);
        const isText = (cell) => cell.outerHTML.includes('mso-number-format') && cell.hasAttribute('sdnum');
        return [cells.map((cell) => cell.textContent), cells.every(isText), plain];";
    both_ways(|browser, _| {
        retype(browser, 0, "a = b < c");
        let lines = "#\top\targ1\targ2\tresult\n(0)\t<\tb\tc\tt1\n(1)\t =\tt1\t\ta\n";
        let expected = json!([["(1)", "=", "t1", "", "a"], true, lines]);
        let by_clipboard = browser.run(&format!(
            "document.execCommand = null;
            await clickOn('.over button', 'Copy table'); await until(() => texts('#notice')[0]);
            const [item] = await navigator.clipboard.read({{ unsanitized: ['text/html'] }});
            const html = await (await item.getType('text/html')).text();
            const plain = await navigator.clipboard.readText();
            {CELLS}"
        ));
        assert_eq!(by_clipboard, expected);

        let by_event = browser.run(&format!(
            "delete document.execCommand; delete Navigator.prototype.clipboard;
            let html, plain;
            addEventListener('copy', ({{ clipboardData }}) => {{
                [html, plain] = ['html', 'plain'].map((type) => clipboardData.getData(`text/${{type}}`));
            }});
            await clickOn('.over button', 'Copy table');
            {CELLS}"
        ));
        assert_eq!(by_event, expected);
    });
}
