//! The workbench: the server, and the page in headless Chromium and Firefox, both served and as
//! one file.
#![cfg(unix)]

mod browser;
mod editing;
mod firefox;
mod keeping;
mod layout;
mod next_steps;
mod opening;
mod practice;
mod same_bytes;
mod server;
#[path = "../support/mod.rs"]
mod support;
mod taking_out;
mod typing;

use browser::{Browser, Server, build_single_file};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, OnceLock, PoisonError};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn start_server(folder: &Path) -> Server {
    Server::start(Path::new(env!("CARGO_BIN_EXE_complab")), folder)
}

/// `complab.html`, if the slow checks run.
fn single_file() -> Option<&'static PathBuf> {
    static FILE: OnceLock<PathBuf> = OnceLock::new();
    // This tries the file of a handout.
    if let Some(given) = std::env::var_os("COMPLAB_HTML") {
        return Some(FILE.get_or_init(|| given.into()));
    }
    if !support::runs_slow_checks("complab.html") {
        return None;
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    Some(FILE.get_or_init(|| build_single_file(Path::new(ROOT), folder)))
}

/// Calls `test` with the address of the server's page, and then with that of the file.
fn at_both_addresses(test: impl Fn(&str)) {
    // The page has a limit on time, which many browsers at once could make it pass.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    let elsewhere = tempfile::tempdir().unwrap();
    let server = start_server(elsewhere.path());
    let file = single_file().map(|path| format!("file://{}", path.display()));
    for address in [&server.address].into_iter().chain(&file) {
        println!("at {address}");
        test(address);
    }
}

fn chromium() -> Option<Command> {
    support::tool(&["chromium", "chromium-browser", "google-chrome"])
}

/// Runs `test` in Chromium, on the page at each of those addresses.
fn both_ways(test: impl Fn(&mut Browser, &str)) {
    let Some(chromium) = chromium() else { return };
    at_both_addresses(|address| {
        let mut browser = Browser::start(chromium.get_program());
        browser.open(address);
        test(&mut browser, address);

        assert_eq!(browser.faults, [""; 0]);
        assert!(!browser.requests.is_empty());
        for request in &browser.requests {
            let is_own = [address, "blob:", "data:"].iter().any(|start| request.starts_with(start));
            assert!(is_own, "a request went to {request}");
        }
    });
}

/// Replaces the text of an editor as a user does, and waits for the result.
fn retype(browser: &mut Browser, editor: usize, text: &str) {
    browser.run(&format!("selectAll({editor})"));
    browser.type_text(text);
    browser.run("await settled()");
}

/// Types into the option with this key, or chooses from its list.
fn set_option(browser: &mut Browser, key: &str, value: &str) {
    browser.run(&format!("await setOption({key:?}, {})", serde_json::json!(value)));
}

#[test]
fn the_single_file_is_small_enough_to_mail() {
    if let Some(path) = single_file() {
        assert!(path.metadata().unwrap().len() < 5_000_000);
    }
}
