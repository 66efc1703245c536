//! The memory at each step, as a film.

use super::Steps;
use complab_irgen::internal::trace::{
    ACCESS_LINK, CONTROL_LINK, Holder, HolderKind, Role, Row, STATIC_DATA,
};
use complab_report::internal::{Accent, Arrow, ArrowKind, Card, CardCell, CardRow, Film, Look};
use complab_source::counted;

pub(super) fn film(steps: &Steps) -> Film {
    let mut scenes: Vec<Vec<Card>> = Vec::new();
    for step in &steps.trace.steps {
        let holders = step.snapshot.iter().flat_map(|snapshot| &snapshot.holders);
        scenes.push(holders.map(card).collect());
    }
    if let Some(gap) = steps.gap() {
        let title = counted(steps.trace.omitted.0 as usize, "instruction");
        let note = Card { title, column: 0, look: Look::Note, is_wrong: false, rows: Vec::new() };
        scenes.insert(gap, vec![note]);
    }
    let has_static_data = scenes.iter().flatten().any(|card| card.title == STATIC_DATA);
    let left = if has_static_data { "data and stack" } else { "stack" };
    Film { name: steps.picture.into(), heads: [left.into(), "heap".into()], scenes }
}

fn card(holder: &Holder) -> Card {
    Card {
        title: holder.title.clone(),
        column: holder.is_in_heap.into(),
        look: match holder.kind {
            HolderKind::Plain => Look::Plain,
            HolderKind::Running => Look::Current,
            HolderKind::Gone => Look::Faded,
            HolderKind::LeftOut => Look::Note,
        },
        is_wrong: holder.role == Role::Wrong,
        rows: holder.rows.iter().map(card_row).collect(),
    }
}

fn card_row(row: &Row) -> CardRow {
    let kind = match row.name.as_str() {
        CONTROL_LINK => ArrowKind::WeakLink,
        ACCESS_LINK => ArrowKind::StrongLink,
        _ => ArrowKind::Pointer,
    };
    let cells = row.cells.iter().map(|cell| CardCell {
        text: cell.text.clone(),
        caption: cell.index.clone(),
        accent: match cell.role {
            Role::None => None,
            Role::Read => Some(Accent::Second),
            Role::Changed => Some(Accent::Main),
            Role::Wrong => Some(Accent::Wrong),
        },
        // The elements of an array that stand side by side have no room for arrows.
        arrow: match (cell.points_to, &cell.index) {
            (Some((card, cell)), None) => Some(Arrow { card, cell, kind }),
            _ => None,
        },
    });
    CardRow { name: row.name.clone(), cells: cells.collect() }
}
