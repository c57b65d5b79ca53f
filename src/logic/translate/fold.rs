//! The walk that all translations share.

use crate::budget::Stop;
use crate::logic::build::Builder;
use crate::logic::{Node, NodeId, Operator, Rooted};

/// The image of the root under `rule`, which is given each node after its children, with their images.
pub(super) fn fold<S: Operator, T: Operator, Image: Copy>(
    source: &Rooted<S>,
    out: &Builder<T>,
    mut rule: impl FnMut(NodeId, &Node<S>, &[Image]) -> Result<Image, Stop>,
) -> Result<Image, Stop> {
    let mut images = rustc_hash::FxHashMap::default();
    for id in source.dag.below(source.root) {
        out.reserve(0)?;
        let children: Vec<Image> = source.dag[id].children().iter().map(|child| images[child]).collect();
        images.insert(id, rule(id, &source.dag[id], &children)?);
    }
    Ok(images[&source.root])
}

/// One component of each image.
pub(super) fn each<Image>(images: &[Image], component: impl Fn(&Image) -> NodeId) -> Vec<NodeId> {
    images.iter().map(component).collect()
}
