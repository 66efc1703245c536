//! JSON that is written as it is produced. `serde_json` writes every value; this adds long arrays
//! and deep trees, for which it would need all in memory or recursion.

use complab_report::TreeNode;
use serde::Serialize;
use std::io::{self, Write};

pub struct Object<'a> {
    out: &'a mut dyn Write,
    is_empty: bool,
}

impl<'a> Object<'a> {
    /// Writes an object whose members `fill` adds.
    pub fn write(
        out: &'a mut dyn Write,
        fill: impl FnOnce(&mut Object) -> io::Result<()>,
    ) -> io::Result<()> {
        out.write_all(b"{")?;
        let mut object = Object { out, is_empty: true };
        fill(&mut object)?;
        object.out.write_all(b"}")
    }

    /// Starts a member, and returns where its value goes.
    pub fn key(&mut self, key: &str) -> io::Result<&mut dyn Write> {
        if !std::mem::replace(&mut self.is_empty, false) {
            self.out.write_all(b",")?;
        }
        value(self.out, key)?;
        self.out.write_all(b":")?;
        Ok(self.out)
    }

    pub fn set(&mut self, key: &str, member: impl Serialize) -> io::Result<()> {
        value(self.key(key)?, member)
    }

    pub fn array(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = impl Serialize>,
    ) -> io::Result<()> {
        array(self.key(key)?, items, |out, item| value(out, item))
    }

    pub fn object(
        &mut self,
        key: &str,
        fill: impl FnOnce(&mut Object) -> io::Result<()>,
    ) -> io::Result<()> {
        Object::write(self.key(key)?, fill)
    }

    /// An array of objects, each of which `fill` writes for one item.
    pub fn objects<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        mut fill: impl FnMut(&mut Object, T) -> io::Result<()>,
    ) -> io::Result<()> {
        array(self.key(key)?, items, |out, item| Object::write(out, |object| fill(object, item)))
    }
}

pub fn value(out: &mut dyn Write, value: impl Serialize) -> io::Result<()> {
    Ok(serde_json::to_writer(out, &value)?)
}

pub fn array<T>(
    out: &mut dyn Write,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut dyn Write, T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (place, item) in items.into_iter().enumerate() {
        out.write_all(if place > 0 { b"," } else { b"" })?;
        write(out, item)?;
    }
    out.write_all(b"]")
}

/// Nodes in preorder as nested `{"symbol": …, "children": […]}`.
pub fn tree(out: &mut dyn Write, nodes: impl IntoIterator<Item = TreeNode>) -> io::Result<()> {
    let mut open = 0;
    for node in nodes {
        if open > node.depth() {
            (node.depth()..open).try_for_each(|_| out.write_all(b"]}"))?;
            out.write_all(b",")?;
        }
        open = node.depth() + 1;
        out.write_all(b"{\"symbol\":")?;
        value(out, node.label())?;
        out.write_all(b",\"children\":[")?;
    }
    (0..open).try_for_each(|_| out.write_all(b"]}"))
}
