//! Pictures: which part of a graph or tree is shown, and where each piece of it goes.

pub(crate) mod curves;
pub(crate) mod dot;
mod drawing;
mod figure;
mod layout;
pub(crate) mod mermaid;
mod router;
mod sketch;
pub(crate) mod strokes;
pub(crate) mod svg;

pub(crate) use drawing::Drawing;
pub(crate) use figure::{Figure, TooLarge};

use crate::{Block, Document, Error, Graph, Settings, Tree};
use std::collections::HashMap;

enum Picture<'a> {
    Graph(Graph<'a>),
    Tree(Tree<'a>),
}

impl<'a> Picture<'a> {
    fn all_in(block: Block<'a>) -> Vec<Picture<'a>> {
        match block {
            Block::Graph(graph) => vec![Picture::Graph(graph)],
            Block::Trees(trees) => trees.into_iter().map(Picture::Tree).collect(),
            Block::Stepper(stepper) => {
                stepper.panels.into_iter().flat_map(|panel| Self::all_in(panel.block)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn name(&self) -> &str {
        match self {
            Picture::Graph(graph) => &graph.name,
            Picture::Tree(tree) => &tree.name,
        }
    }
}

/// The one picture that a picture format shows. A document that has none is drawn as a sheet of its
/// text.
pub(crate) fn chosen(document: Document, settings: &Settings) -> Result<Figure, Error> {
    let is_picture = |block: &Block| matches!(block, Block::Graph(_) | Block::Trees(_));
    if settings.picture.is_none() && !document.blocks.iter().any(is_picture) {
        let (title, mut text) = (document.title.clone(), Vec::new());
        crate::text::write(document, settings, &mut text)?;
        return Ok(Figure::sheet(&title, &String::from_utf8_lossy(&text), settings)?);
    }
    let (own, others): (Vec<Block>, Vec<Block>) = document.blocks.into_iter().partition(is_picture);
    let mut pictures: Vec<Picture> = own.into_iter().flat_map(Picture::all_in).collect();
    let mut uses: HashMap<String, usize> = HashMap::new();
    let numbered = |picture: &Picture| match *uses
        .entry(picture.name().into())
        .and_modify(|uses| *uses += 1)
        .or_insert(1)
    {
        1 => picture.name().into(),
        number => format!("{}-{number}", picture.name()),
    };
    let mut names: Vec<String> = pictures.iter().map(numbered).collect();
    // A stepper's panels often repeat a picture of the document.
    for panel in others.into_iter().flat_map(Picture::all_in) {
        if !names.iter().any(|name| name == panel.name()) {
            names.push(panel.name().into());
            pictures.push(panel);
        }
    }
    // `dag` stands for the main one of `dag-B1`, `dag-B2` and so on.
    let wanted = settings.picture.as_deref().unwrap_or_default();
    let family = || {
        (0..names.len()).filter(|&place| {
            settings.picture.is_none() || names[place].starts_with(&format!("{wanted}-"))
        })
    };
    let is_main =
        |&place: &usize| matches!(&pictures[place], Picture::Graph(graph) if graph.is_main);
    let place = names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
    let Some(place) = place.or_else(|| family().find(is_main)).or_else(|| family().next()) else {
        return Err(Error::NoSuchPicture { wanted: wanted.into(), names });
    };
    let figure = match pictures.swap_remove(place) {
        Picture::Graph(graph) => Figure::of_graph(graph, settings),
        Picture::Tree(tree) => {
            Figure::of_tree(&tree.name, &tree.nodes.collect::<Vec<_>>(), settings)
        }
    };
    match (figure, &settings.around) {
        (Ok(figure), None) => Ok(figure),
        (Ok(figure), Some(_)) if figure.is_part => Ok(figure),
        (Ok(Figure { name, .. }) | Err(TooLarge::Nodes { name, .. }), Some(node)) => {
            Err(Error::NoSuchNode { picture: Some(name), wanted: node.clone() })
        }
        (figure, _) => Ok(figure?),
    }
}

/// Fails if [`Settings::around`] names a node that no picture of a report has.
pub(crate) fn check_around(document: &mut Document, settings: &Settings) -> Result<(), Error> {
    fn has(block: &mut Block, wanted: &str) -> bool {
        match block {
            Block::Graph(graph) => figure::find(graph, wanted).is_some(),
            Block::Trees(_) => wanted.parse::<usize>().is_ok(),
            Block::Stepper(stepper) => {
                stepper.panels.iter_mut().any(|panel| has(&mut panel.block, wanted))
            }
            _ => false,
        }
    }
    match &settings.around {
        Some(wanted) if !document.blocks.iter_mut().any(|block| has(block, wanted)) => {
            Err(Error::NoSuchNode { picture: None, wanted: wanted.clone() })
        }
        _ => Ok(()),
    }
}

impl From<TooLarge> for Error {
    fn from(reason: TooLarge) -> Error {
        Error::TooLarge(reason.to_string())
    }
}
