//! JSON that is written while it is produced.
//!
//! `serde_json` writes each plain value. This adds long arrays and deep trees, for which it would
//! need everything in memory, or recursion. The first error of the writer is kept for
//! [`Json::finish`], and nothing is written after it.

use complab_report::TreeNode;
use serde::Serialize;
use std::io::{self, Write};

/// One JSON object that is being written.
pub(crate) struct Json<'a> {
    out: &'a mut dyn Write,
    needs_comma: bool,
    error: Option<io::Error>,
}

impl<'a> Json<'a> {
    pub fn start(out: &'a mut dyn Write) -> Self {
        let mut json = Json { out, needs_comma: false, error: None };
        json.open("{");
        json
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.close("}\n");
        self.error.map_or(Ok(()), Err)
    }

    /// `"key": value`
    pub fn set(&mut self, key: &str, value: impl Serialize) {
        self.key(key);
        self.value(value);
    }

    /// `"key": null`
    pub fn set_null(&mut self, key: &str) {
        self.set(key, ());
    }

    /// `"key": [item, …]`
    pub fn array(&mut self, key: &str, items: impl IntoIterator<Item = impl Serialize>) {
        self.array_with(key, items, |json, item| json.value(item));
    }

    /// `"key": {…}`, with the members that `fill` adds.
    pub fn object(&mut self, key: &str, fill: impl FnOnce(&mut Self)) {
        self.key(key);
        self.open("{");
        fill(self);
        self.close("}");
    }

    /// `"key": [{…}, …]`, with the members that `fill` adds for each item.
    pub fn objects<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        mut fill: impl FnMut(&mut Self, T),
    ) {
        self.array_with(key, items, |json, item| {
            json.open("{");
            fill(json, item);
            json.close("}");
        });
    }

    /// `"key": […]`, with the value that `write` gives for each item.
    pub fn array_with<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        self.key(key);
        self.open("[");
        for item in items {
            if self.has_failed() {
                break;
            }
            write(self, item);
        }
        self.close("]");
    }

    /// `"key": {"symbol": …, "children": […]}`, from nodes in preorder.
    pub fn tree(&mut self, key: &str, nodes: impl IntoIterator<Item = TreeNode>) {
        self.key(key);
        self.tree_value(nodes);
    }

    pub fn tree_value(&mut self, nodes: impl IntoIterator<Item = TreeNode>) {
        let mut open_nodes = 0;
        for node in nodes {
            for _ in node.depth()..open_nodes {
                self.close("]}");
            }
            self.open("{");
            self.set("symbol", node.label());
            self.key("children");
            self.open("[");
            open_nodes = node.depth() + 1;
        }
        for _ in 0..open_nodes {
            self.close("]}");
        }
    }

    /// `"key":`, which a value must follow.
    pub fn key(&mut self, key: &str) {
        self.value(key);
        self.write(":");
        self.needs_comma = false;
    }

    pub fn value(&mut self, value: impl Serialize) {
        self.separate();
        if !self.has_failed() {
            self.error = serde_json::to_writer(&mut *self.out, &value).err().map(io::Error::from);
        }
        self.needs_comma = true;
    }

    /// Starts an object or an array.
    pub fn open(&mut self, bracket: &str) {
        self.separate();
        self.write(bracket);
        self.needs_comma = false;
    }

    pub fn close(&mut self, brackets: &str) {
        self.write(brackets);
        self.needs_comma = true;
    }

    pub fn has_failed(&self) -> bool {
        self.error.is_some()
    }

    fn separate(&mut self) {
        if self.needs_comma {
            self.write(",");
        }
    }

    fn write(&mut self, text: &str) {
        if !self.has_failed() {
            self.error = self.out.write_all(text.as_bytes()).err();
        }
    }
}
