//! Builds `complab.html`: the workbench's page, with the library inside it as WebAssembly.
//!
//! ```sh
//! rustup target add wasm32-unknown-unknown
//! cargo run --example workbench [FILE]
//! ```

#[path = "../src/server/page.rs"]
mod page;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::GzEncoder;
use std::error::Error;
use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};

const TARGET: &str = "wasm32-unknown-unknown";
/// In bytes. The memory is the same as a request to the server may take.
const MEMORY: usize = 1 << 30;
const STACK: usize = 8 << 20;

fn main() -> ExitCode {
    let path = std::env::args_os().nth(1).map_or("complab.html".into(), PathBuf::from);
    match pack().and_then(|page| Ok(fs::write(&path, &page).map(|()| page.len())?)) {
        Ok(size) => {
            println!("wrote {}, {:.1} MB", path.display(), size as f64 / 1e6);
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn pack() -> Result<String, Box<dyn Error>> {
    let mut packed = GzEncoder::new(Vec::new(), Compression::best());
    packed.write_all(&fs::read(build_library()?)?)?;
    Ok(page::assemble(Some(&BASE64_STANDARD.encode(packed.finish()?))))
}

/// Gives the path of the `.wasm` file.
fn build_library() -> Result<PathBuf, Box<dyn Error>> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR")).stderr(Stdio::inherit());
    cargo.args(["rustc", "--package", "complab-wasm", "--profile", "web", "--target", TARGET]);
    cargo.args(["--message-format", "json-render-diagnostics", "--"]);
    cargo.arg(format!("-Clink-arg=--max-memory={MEMORY}"));
    cargo.arg(format!("-Clink-arg=-zstack-size={STACK}"));
    let built = cargo.output()?;
    if built.status.success() {
        for line in String::from_utf8(built.stdout)?.lines() {
            let message: serde_json::Value = serde_json::from_str(line)?;
            if let Some(path) = message["filenames"][0].as_str()
                && path.ends_with(".wasm")
            {
                return Ok(path.into());
            }
        }
    }
    Err(format!("the library was not built; it needs `rustup target add {TARGET}`").into())
}
