//! Puts the workbench's page together from the files in `web/`.

use complab_report::internal::{SHARED_SCRIPTS, SHARED_STYLE, as_one_script};
use include_dir::{Dir, include_dir};
use std::collections::BTreeMap;

static SAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/samples");

macro_rules! scripts {
    ($($name:literal)*) => { &[$(include_str!(concat!("../../web/", $name, ".js"))),*] };
}

/// Each module stands after those whose constants it needs at its start.
const SCRIPTS: &[&str] = scripts! {
    "dom" "notices" "engine" "samples" "tools" "command"
    "work/work" "work/storage" "work/older" "work/desk" "work/link" "work/address" "work/opening"
    "work/list"
    "editor/undo" "editor/indent" "editor/keys" "editor/layer" "editor/editor" "editor/inputs"
    "editor/file_tabs"
    "result/advice" "result/problems" "result/sections" "result/patch" "result/pointing"
    "result/clipboard" "result/pictures" "result/downloads" "result/result"
    "practice/progress" "practice/grid" "practice/practice"
    "views" "session" "main"
};

/// The page. With `engine`, the library as WebAssembly in gzip and Base64, it needs no server.
pub fn page(engine: Option<&str>) -> String {
    let mut samples = BTreeMap::new();
    add_samples(&SAMPLES, &mut samples);
    let data = serde_json::json!({
        "samples": samples,
        "controls": super::controls::of_each_command(),
        "engine": engine,
        "worker": with_plain_line_ends(include_str!("../../web/worker.js")),
    });
    // `</script>` in a sample must not end the element.
    let data = data.to_string().replace('<', "\\u003c");
    let style = with_plain_line_ends(&[SHARED_STYLE, include_str!("../../web/style.css")].concat());
    let script = as_one_script(&[&SHARED_SCRIPTS[..], SCRIPTS].concat());
    let may_connect_to = if engine.is_some() { "'none'" } else { "'self'" };

    with_plain_line_ends(include_str!("../../web/index.html"))
        .replacen("{connect}", may_connect_to, 1)
        .replacen("<!-- style -->", &format!("<style>\n{style}</style>"), 1)
        .replacen("<!-- script -->", &format!("<script type=\"module\">\n{script}</script>"), 1)
        .replacen("<!-- data -->", &format!("<script type=\"application/json\">{data}</script>"), 1)
}

/// Git for Windows checks files out with `\r\n`.
fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n")
}

fn add_samples(folder: &Dir, samples: &mut BTreeMap<String, String>) {
    for file in folder.files() {
        if let Some(text) = file.contents_utf8() {
            samples.insert(file.path().display().to_string(), with_plain_line_ends(text));
        }
    }
    for inner in folder.dirs() {
        add_samples(inner, samples);
    }
}
