//! Carries changes into a scene file's text, and leaves the rest as its author wrote it.
//!
//! It is a three-way merge. `before` and `after` are the scene as the writer spells it, without and with the changes,
//! and `own` is the author's spelling of `before`. Only what differs between the first two is touched in the third.
//! Nothing here knows what the keys mean, so the caller must check the result.

use std::collections::{HashMap, VecDeque};

use toml_edit::{ArrayOfTables, DocumentMut, Item, RawString, Table, TableLike, Value};

/// The keys by which a mesh or a pane is known again after a change, the surest first.
const IDENTITIES: [&[&str]; 7] = [
    &["name", "positions", "file", "part"],
    &["name"],
    &["positions"],
    &["file", "part"],
    &["file"],
    &["faces", "name"],
    &["source"],
];

/// `own`, with the changes that lead from `before` to `after`.
pub(super) fn merge(own: &DocumentMut, before: &DocumentMut, after: &DocumentMut) -> String {
    let (mut merged, mut strays) = (own.clone(), String::new());
    merge_table(merged.as_table_mut(), before.as_table(), after.as_table(), &mut strays);
    merged.to_string() + &strays
}

/// Gives each file that `own` names the name that `rename` has for it.
pub(super) fn rename_files(own: &mut dyn TableLike, rename: &dyn Fn(&str) -> Option<String>) {
    for (key, item) in own.iter_mut() {
        if let Some(table) = item.as_table_like_mut() {
            rename_files(table, rename);
        } else if let Some(tables) = item.as_array_of_tables_mut() {
            tables.iter_mut().for_each(|table| rename_files(table, rename));
        } else if let Some(value) =
            item.as_value_mut().filter(|_| ["base", "file", "texture", "mips", "shader"].contains(&key.get()))
        {
            let names: Vec<_> =
                if let toml_edit::Value::Array(list) = value { list.iter_mut().collect() } else { vec![value] };
            for value in names {
                if let Some(name) = value.as_str().and_then(|old| rename(old).filter(|new| new != old)) {
                    merge_value(value, None, &name.into());
                }
            }
        }
    }
}

/// `strays` gathers the comments of removed keys that have no later key to stand above.
fn merge_table(own: &mut dyn TableLike, before: &dyn TableLike, after: &dyn TableLike, strays: &mut String) {
    let empty = Table::new();
    for (key, old) in before.iter().filter(|(key, _)| !after.contains_key(key)) {
        match (own.get_mut(key).and_then(Item::as_table_like_mut), old.as_table_like()) {
            // An empty table means the default light, and can keep its comments.
            (Some(light), Some(old)) if key == "light" => merge_table(light, old, &empty, strays),
            _ => remove(own, key, strays),
        }
    }
    for (key, new) in after.iter() {
        let old = before.get(key);
        if old.is_some_and(|old| meaning(old) == meaning(new)) {
            continue;
        }
        match (own.get_mut(key), new) {
            (Some(Item::Value(mine)), Item::Value(new)) => merge_value(mine, old.and_then(Item::as_value), new),
            (Some(Item::Table(mine)), Item::Table(new)) => {
                merge_table(mine, old.and_then(Item::as_table_like).unwrap_or(&empty), new, strays);
            }
            (Some(Item::Value(Value::InlineTable(mine))), Item::Table(new)) => {
                merge_table(mine, old.and_then(Item::as_table_like).unwrap_or(&empty), new, strays);
            }
            (Some(Item::ArrayOfTables(mine)), Item::ArrayOfTables(new)) => *mine = merge_tables(mine, old, new, strays),
            // Meshes add to those of a `base`, where all else takes its place.
            (None, Item::ArrayOfTables(new)) if key == "mesh" => {
                own.insert(key, Item::ArrayOfTables(merge_tables(&ArrayOfTables::new(), old, new, strays)));
            }
            _ => {
                let mut new = new.clone();
                forget_places(&mut new);
                remove(own, key, strays);
                own.insert(key, new);
            }
        }
    }
}

/// A list that keeps its length keeps its unchanged items too, and the comments among them.
fn merge_value(own: &mut Value, before: Option<&Value>, after: &Value) {
    match (own, before, after) {
        (Value::Array(own), Some(Value::Array(before)), Value::Array(after))
            if own.len() == before.len() && before.len() == after.len() =>
        {
            for ((own, old), new) in own.iter_mut().zip(before).zip(after) {
                if value_meaning(old) != value_meaning(new) {
                    merge_value(own, Some(old), new);
                }
            }
        }
        (own, ..) => {
            let decor = own.decor().clone();
            *own = after.clone();
            *own.decor_mut() = decor;
        }
    }
}

/// A table that is gone takes its comments with it.
fn merge_tables(
    own: &ArrayOfTables,
    before: Option<&Item>,
    after: &ArrayOfTables,
    strays: &mut String,
) -> ArrayOfTables {
    let before: Vec<&Table> = before.and_then(Item::as_array_of_tables).into_iter().flatten().collect();
    // The first tables of `before` are those of a `base`, which this file cannot change.
    let inherited = before.len().saturating_sub(own.len());
    let (before, after): (_, Vec<&Table>) = (&before[inherited..], after.iter().skip(inherited).collect());
    let (mut merged, mut latest) = (ArrayOfTables::new(), 0);
    for (&new, index) in after.iter().zip(pair_up(before, &after)) {
        let known = index.and_then(|index| Some((own.get(index)?.clone(), before[index])));
        let mut table = match known {
            Some((mut table, old)) => {
                merge_table(&mut table, old, new, strays);
                table
            }
            None => new.clone(),
        };
        match index {
            Some(index) if index >= latest => latest = index,
            _ => forget_place(&mut table),
        }
        merged.push(table);
    }
    merged
}

/// For each table of `after`, the index of the one in `before` that it came from.
fn pair_up(before: &[&Table], after: &[&Table]) -> Vec<Option<usize>> {
    let (mut pairs, mut taken) = (vec![None; after.len()], vec![false; before.len()]);
    let mut pair_by = |identity: &dyn Fn(&Table) -> Option<String>| {
        let mut free: HashMap<String, VecDeque<usize>> = HashMap::new();
        for (index, table) in before.iter().enumerate().filter(|&(index, _)| !taken[index]) {
            identity(table).into_iter().for_each(|identity| free.entry(identity).or_default().push_back(index));
        }
        for (pair, table) in pairs.iter_mut().zip(after).filter(|(pair, _)| pair.is_none()) {
            *pair = identity(table).and_then(|identity| free.get_mut(&identity)?.pop_front());
            pair.iter().for_each(|&index| taken[index] = true);
        }
    };
    pair_by(&|table| Some(table_meaning(table)));
    for keys in IDENTITIES {
        let values = |table: &Table| keys.iter().map(|key| table.get(key).map(meaning)).collect::<Vec<_>>();
        pair_by(&|table| table.contains_key(keys[0]).then(|| format!("{:?}", values(table))));
    }
    pairs
}

/// Removes a key, and moves the comments above and beside it to the next one.
fn remove(own: &mut dyn TableLike, key: &str, strays: &mut String) {
    let text = |raw: Option<&RawString>| raw.and_then(RawString::as_str).unwrap_or_default().to_owned();
    let Some((name, item)) = own.get_key_value(key) else { return };
    let around = [text(name.leaf_decor().prefix()), text(item.as_value().and_then(|value| value.decor().suffix()))];
    let lines = around.iter().flat_map(|text| text.lines()).map(str::trim).filter(|line| !line.is_empty());
    let comments: String = lines.flat_map(|line| [line, "\n"]).collect();
    let next = own.iter().skip_while(|&(other, _)| other != key).skip(1).find(|(_, item)| item.is_value());
    let next = next.map(|(next, _)| next.to_owned());
    own.remove(key);
    match next.and_then(|next| own.key_mut(&next)) {
        Some(mut next) if !comments.is_empty() => {
            let prefix = comments + &text(next.leaf_decor().prefix());
            next.leaf_decor_mut().set_prefix(prefix);
        }
        _ => *strays += &comments,
    }
}

/// Makes a table follow the one before it, wherever it stood in its own document.
fn forget_place(table: &mut Table) {
    table.set_position(None);
    table.iter_mut().for_each(|(_, item)| forget_places(item));
}

fn forget_places(item: &mut Item) {
    match item {
        Item::Table(table) => forget_place(table),
        Item::ArrayOfTables(tables) => tables.iter_mut().for_each(forget_place),
        Item::Value(_) | Item::None => {}
    }
}

/// A text that is the same for all spellings of an item.
fn meaning(item: &Item) -> String {
    match item {
        Item::None => String::new(),
        Item::Value(value) => value_meaning(value),
        Item::Table(table) => table_meaning(table),
        Item::ArrayOfTables(tables) => list(tables.iter().map(|table| table_meaning(table))),
    }
}

fn value_meaning(value: &Value) -> String {
    match value {
        Value::String(text) => format!("{:?}", text.value()),
        Value::Integer(number) => number.value().to_string(),
        Value::Float(number) => number.value().to_string(),
        Value::Boolean(truth) => truth.value().to_string(),
        Value::Datetime(time) => time.value().to_string(),
        Value::Array(values) => list(values.iter().map(value_meaning)),
        Value::InlineTable(table) => table_meaning(table),
    }
}

fn table_meaning(table: &dyn TableLike) -> String {
    let mut entries: Vec<_> = table.iter().map(|(key, item)| format!("{key:?}={}", meaning(item))).collect();
    entries.sort();
    list(entries.into_iter())
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(","))
}
