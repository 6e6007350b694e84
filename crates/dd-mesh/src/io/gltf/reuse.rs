//! Putting new accessors and views in the places of those that they replace.
//!
//! Left in the file, the old ones would be reported as unused. They cannot simply be removed, since
//! extensions that are not known here may refer to later ones by number.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::json::items;

/// `replaced` are the accessors of the `original` file that attributes of meshes no longer need.
pub(super) fn reuse_places(json: &mut Value, original: &Value, mut replaced: BTreeSet<u64>) {
    attributes(json)
        .filter_map(|accessor| accessor.as_u64())
        .for_each(|used| _ = replaced.remove(&used));
    let view_of = |&accessor: &u64| original["accessors"][accessor as usize]["bufferView"].as_u64();
    let mut views: BTreeSet<u64> = replaced.iter().filter_map(view_of).collect();
    let moves = fill(json, original, "accessors", replaced);
    attributes(json).for_each(|accessor| renumber(accessor, &moves));

    let accessors = items(&json["accessors"]).iter();
    let users =
        accessors.flat_map(|own| [own, &own["sparse"]["indices"], &own["sparse"]["values"]]);
    users.filter_map(|user| user["bufferView"].as_u64()).for_each(|used| _ = views.remove(&used));
    let moves = fill(json, original, "bufferViews", views);
    for list in ["accessors", "images"] {
        let users = json.get_mut(list).and_then(Value::as_array_mut).into_iter().flatten();
        users.filter_map(|user| user.get_mut("bufferView")).for_each(|view| renumber(view, &moves));
    }
}

/// Moves the items that were added to a list into its free places. Returns where each went.
fn fill(json: &mut Value, original: &Value, list: &str, free: BTreeSet<u64>) -> BTreeMap<u64, u64> {
    let (first_new, mut moves) = (items(&original[list]).len(), BTreeMap::new());
    let Some(all) = json[list].as_array_mut() else { return moves };
    for place in free.into_iter().filter(|&place| place < first_new as u64) {
        if all.len() > first_new {
            all.swap_remove(place as usize);
            moves.insert(all.len() as u64, place);
        }
    }
    moves
}

fn renumber(reference: &mut Value, moves: &BTreeMap<u64, u64>) {
    if let Some(&place) = reference.as_u64().and_then(|old| moves.get(&old)) {
        *reference = place.into();
    }
}

/// The accessor of each attribute of each primitive.
fn attributes(json: &mut Value) -> impl Iterator<Item = &mut Value> {
    fn each<'a>(object: &'a mut Value, key: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
        object.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten()
    }
    let primitives = each(json, "meshes").flat_map(|mesh| each(mesh, "primitives"));
    let lists = primitives.filter_map(|primitive| primitive.get_mut("attributes")?.as_object_mut());
    lists.flat_map(|attributes| attributes.values_mut())
}
