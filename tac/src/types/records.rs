//! Structs and unions, and where their members lie (Dragon book, section 6.3.6).
//!
//! A member starts at a multiple of its alignment, so there may be padding before it:
//!
//! ```text
//!   struct { char c; int n; char d; }       │c│ · · · │   n   │d│ · · · │
//!                                           0         4       8         12
//! ```

use super::basic::Class;
use super::{Form, Length, Shape, SourceType, Type, Types};

/// A member of a record.
#[derive(Clone, Debug)]
pub struct Member {
    /// Empty for a struct or a union whose members count as those of the outer one.
    pub name: String,
    /// Its type in the code.
    pub ty: Type,
    /// What Pascal knows beyond that.
    pub form: Form,
    /// The distance in bytes from the start of the record.
    pub offset: u64,
}

impl Member {
    /// It gets its offset when its record is laid out.
    pub fn new(name: &str, ty: Type) -> Member {
        Member { name: name.into(), ty, form: Form::PLAIN, offset: 0 }
    }

    /// Its type with its form.
    pub fn source_type(&self) -> SourceType {
        SourceType { ty: self.ty, form: self.form }
    }
}

/// A struct, a union, or a record of Pascal.
#[derive(Clone, Debug)]
pub struct Record {
    /// The tag as it was written, which may be empty.
    pub tag: String,
    /// A name that no other record has, such as `node` or `node.2`.
    pub name: String,
    /// Whether all members start at 0.
    pub is_union: bool,
    /// In the order of their declarations.
    pub members: Vec<Member>,
    /// The number of the file that declares it.
    pub file: u32,
    /// The bytes that are not padding.
    data_size: u64,
    pub(crate) has_const_member: bool,
    /// The most that a member is aligned to, if the record is packed.
    pub packing: Option<u32>,
}

impl Record {
    /// `struct` or `union`.
    pub fn keyword(&self) -> &'static str {
        if self.is_union { "union" } else { "struct" }
    }
}

impl Types {
    /// A new record, which is incomplete until it gets its members.
    pub fn new_record(&mut self, tag: &str, is_union: bool, file: u32) -> Type {
        let name = self.new_record_name(if tag.is_empty() { "unnamed" } else { tag });
        let members = Vec::new();
        self.records.push(Record {
            tag: tag.into(),
            name,
            is_union,
            members,
            file,
            data_size: 0,
            has_const_member: false,
            packing: None,
        });
        self.intern(Class::Record, Shape::Record(self.records.len() as u32 - 1))
    }

    fn new_record_name(&mut self, tag: &str) -> String {
        let count = self.tag_counts.entry(tag.into()).or_default();
        *count += 1;
        if *count == 1 { tag.into() } else { format!("{tag}.{count}") }
    }

    /// A record with no tag is called after the first `typedef` for it.
    pub fn name_record(&mut self, ty: Type, name: &str) {
        if let Shape::Record(number) = *self.shape(ty)
            && self.records[number as usize].name.starts_with("unnamed")
        {
            self.records[number as usize].name = self.new_record_name(name);
        }
    }

    /// The record that a type is, if it is one.
    pub fn record(&self, ty: Type) -> Option<&Record> {
        if let Shape::Record(number) = *self.shape(ty) {
            Some(&self.records[number as usize])
        } else {
            None
        }
    }

    /// Gives a record its members, and each of them its offset.
    pub fn lay_out(&mut self, ty: Type, members: Vec<Member>) {
        self.lay_out_packed(ty, members, None);
    }

    /// The same, but no member is aligned to more than `packing` bytes.
    pub fn lay_out_packed(&mut self, ty: Type, mut members: Vec<Member>, packing: Option<u32>) {
        let Shape::Record(number) = *self.shape(ty) else { return };
        let is_union = self.records[number as usize].is_union;
        let (mut size, mut alignment, mut data_size, mut has_const_member) = (0u64, 1, 0u64, false);
        for member in &mut members {
            // The last member may be an array of unknown length, which takes no room.
            let width = self.size(member.ty).unwrap_or(0).min(u32::MAX.into());
            let own_alignment = self.alignment(member.ty).min(packing.unwrap_or(u32::MAX));
            alignment = alignment.max(own_alignment);
            if !is_union {
                member.offset = size.next_multiple_of(own_alignment.into());
                data_size = data_size.saturating_add(self.data_size(member.ty));
            }
            size = size.max(member.offset + width);
            has_const_member |= self.has_const_part(member.ty);
        }
        let entry = &mut self.entries[ty.index()];
        if entry.size.is_none() {
            self.complete_records.push(ty.unqualified());
        }
        (entry.size, entry.alignment) = (Some(size.next_multiple_of(alignment.into())), alignment);
        let record = &mut self.records[number as usize];
        record.data_size = if is_union { size } else { data_size };
        (record.members, record.has_const_member, record.packing) =
            (members, has_const_member, packing);
    }

    /// Whether `#pragma pack` has put some member at less than its alignment.
    pub fn has_packed_records(&self) -> bool {
        self.records.iter().any(|record| {
            let most = record.packing.unwrap_or(u32::MAX);
            record.members.iter().any(|member| self.alignment(member.ty) > most)
        })
    }

    /// The size of a type without its padding.
    pub fn data_size(&self, ty: Type) -> u64 {
        let (size, innermost) = (self.size(ty).unwrap_or(0), self.innermost(ty));
        match (self.record(innermost), self.size(innermost)) {
            (Some(record), Some(width @ 1..)) => size / width * record.data_size,
            _ => size,
        }
    }

    /// Whether the type or any member of it is `const`.
    pub fn has_const_part(&self, ty: Type) -> bool {
        ty.is_const()
            || self.record(self.innermost(ty)).is_some_and(|record| record.has_const_member)
    }

    /// The scalar that lies at `offset` in a variable, as its path such as `[2].next` and its type.
    pub fn part_at(&self, mut ty: Type, mut offset: u64) -> (String, Type) {
        let mut path = String::new();
        loop {
            if ty.is_array() {
                ty = self.target(ty);
                let width = self.size(ty).unwrap_or(1).max(1);
                path += &format!("[{}]", offset / width);
                offset %= width;
                continue;
            }
            let members = self.record(ty).map_or(&[][..], |record| &record.members);
            let holds_it = |member: &&Member| {
                (member.offset..member.offset + self.size(member.ty).unwrap_or(0)).contains(&offset)
            };
            let Some(member) = members.iter().find(holds_it) else {
                return (path, ty.unqualified());
            };
            if !member.name.is_empty() {
                path += &format!(".{}", member.name);
            }
            (ty, offset) = (member.ty, offset - member.offset);
        }
    }

    /// The member of a record that lies at `offset`. Of several in a union, one of the type
    /// `wanted` is best.
    pub fn member_at(&self, record: Type, offset: i64, wanted: Type) -> Option<&Member> {
        let offset = u64::try_from(offset).ok()?;
        // An array with no length goes on to the end of its block.
        let holds_it = |member: &&Member| {
            offset >= member.offset
                && self.size(member.ty).is_none_or(|size| offset - member.offset < size)
        };
        let mut members = self.record(record)?.members.iter().filter(holds_it);
        let is_wanted = |member: &&Member| self.innermost(member.ty).unqualified() == wanted;
        members.clone().find(is_wanted).or(members.next())
    }

    /// Two files that include one header each declare its records for themselves.
    pub(super) fn is_same_record_in_two_files(&self, a: Type, b: Type) -> bool {
        let (Some(x), Some(y)) = (self.record(a), self.record(b)) else { return false };
        let sizes_differ = matches!((self.size(a), self.size(b)), (Some(m), Some(n)) if m != n);
        x.file != y.file && x.tag == y.tag && x.is_union == y.is_union && !sizes_differ
    }

    /// Whether the type is an array whose length is left out.
    pub fn is_open_array(&self, ty: Type) -> bool {
        self.length(ty) == Some(Length::Unknown)
    }
}
