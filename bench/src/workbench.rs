//! How long the workbench takes to open, and from a keystroke to the painted result.

#[allow(dead_code, reason = "some parts are for the tests")]
#[path = "../../tests/workbench/browser.rs"]
mod browser;

use crate::Bench;
use anyhow::Result;
use browser::{Browser, Server, build_single_file};
use std::io::{Write, stdout};
use std::time::Duration;

/// The time between two keys of someone who types fast.
const PAUSE: Duration = Duration::from_millis(80);

pub fn run(bench: &Bench) -> Result<()> {
    let server = Server::start(&bench.complab, &bench.folder);
    let file = build_single_file(bench.root, &bench.folder);
    let size = file.metadata()?.len() as f64 / 1e6;
    let ways = [
        ("complab serve".to_string(), server.address.clone()),
        (format!("complab.html, {size:.1} MB"), format!("file://{}", file.display())),
    ];
    for (way, address) in ways {
        // Each start is in a new browser, which has nothing in its caches.
        let mut starts = Vec::new();
        for _ in 0..bench.runs {
            let mut browser = Browser::start("chromium".as_ref());
            std::thread::sleep(Duration::from_secs(2));
            browser.open(&address);
            starts.extend(browser.run("return firstPaint").as_f64());
        }
        writeln!(stdout(), "\nThe workbench by {way}")?;
        print_times("opening", starts)?;

        let mut browser = Browser::start("chromium".as_ref());
        browser.open(&address);
        let mut all = Vec::new();
        for tool in names(&mut browser, "texts('#tools button')") {
            // There, a result comes with the button Check, and not with each key.
            if tool == "Practice" {
                continue;
            }
            browser.run(&format!("await tool({tool:?})"));
            let mut own = Vec::new();
            for sample in names(&mut browser, "texts('#samples button')") {
                browser.run(&format!("await sample({sample:?})"));
                own.extend(keystrokes(&mut browser, bench.runs));
            }
            all.extend(&own);
            print_times(&format!("a key in {tool}"), own)?;
        }
        print_times("a key in any sample", all)?;

        browser.run("await tool('Program'); await sample('')");
        for view in names(&mut browser, "views()") {
            browser.run(&format!("await view({view:?})"));
            print_times(&format!("sample.txt in {view}"), keystrokes(&mut browser, bench.runs))?;
        }
    }
    Ok(())
}

fn names(browser: &mut Browser, expression: &str) -> Vec<String> {
    serde_json::from_value(browser.run(&format!("return {expression}"))).unwrap_or_default()
}

/// Types a space at the end of the first editor and deletes it, so that each key gives a result.
fn keystrokes(browser: &mut Browser, runs: u32) -> Vec<f64> {
    browser.run("const area = one('textarea'); area.focus(); area.setSelectionRange(1e9, 1e9)");
    let mut times = Vec::new();
    for _ in 0..runs {
        for key in [(" ", 32), ("Backspace", 8)] {
            std::thread::sleep(PAUSE);
            browser.press(key);
            times.extend(browser.run("return keyToPaint").as_f64());
        }
    }
    times
}

fn print_times(name: &str, mut times: Vec<f64>) -> Result<()> {
    times.sort_by(f64::total_cmp);
    let [median, high] = [50, 95].map(|percent| times[(times.len() * percent).div_ceil(100) - 1]);
    let count = times.len();
    writeln!(
        stdout(),
        "  {name:<28}median{median:>7.1} ms   95th percentile{high:>7.1} ms   of {count}"
    )?;
    Ok(())
}
