//! The keys file: a clip as JSON, as `docs/curves.md` describes it.

use std::path::Path;

use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer};
use serde_json::{Value, json};

use super::text::{self, quote};
use super::write_atomically;
use crate::curve::{Channel, Clip, Ends, Extrapolation, Key, Tangent};
use crate::scene::limits;
use crate::{Error, Result};

/// The version that is written, and the newest that is read.
const VERSION: u32 = 1;

/// Reads a keys file, as `baryscope curve fit` and [`write_clip`] make them.
pub fn read_clip(path: impl AsRef<Path>) -> Result<Clip> {
    let path = path.as_ref();
    let text = text::read(path, limits::KEYS_FILE_BYTES)?;
    // A newer version may have keys that are unknown here, so it is looked at first.
    let Versioned { version } = parse(path, &text)?;
    text::check_version("keys file", version, VERSION).map_err(|error| Error::in_file(path, error))?;

    let File { domain, channels, .. } = parse(path, &text)?;
    let channel = |StoredChannel { name, before, after, keys }| {
        let key = |key: StoredKey| Key::new(key.t, key.value).with_tangents(key.incoming, key.outgoing);
        match Channel::new(keys.into_iter().map(key).collect::<Vec<_>>()) {
            Ok(channel) => Ok((name, channel.with_ends(Ends { before, after }))),
            Err(error) => Err(Error::in_file(path, format!("channel {}: {error}", quote(&name)))),
        }
    };
    let clip = Clip::new(channels.into_iter().map(channel).collect::<Result<Vec<_>>>()?);
    match domain {
        _ if clip.channels().is_empty() => Err(Error::in_file(path, "there are no channels")),
        Some([start, end]) if start > end => Err(Error::in_file(path, "the domain ends before it starts")),
        Some([start, end]) => Ok(clip.covering(start..=end)),
        None => Ok(clip),
    }
}

/// Writes a keys file that reads back as the same clip, whole or not at all.
pub fn write_clip(clip: &Clip, path: impl AsRef<Path>) -> Result<()> {
    let rule = |rule: Tangent| if let Tangent::Fixed(slope) = rule { json!(slope) } else { json!(rule.name()) };
    let key = |key: &Key| {
        let [t, value, incoming, outgoing] =
            [json!(key.time), json!(key.value), rule(key.incoming), rule(key.outgoing)];
        format!(r#"      {{"t": {t}, "value": {value}, "in": {incoming}, "out": {outgoing}}}"#)
    };
    let channel = |(name, channel): &(String, Channel)| {
        let (name, Ends { before, after }) = (json!(name), channel.ends());
        let keys = channel.keys().iter().map(key).collect::<Vec<_>>().join(",\n");
        format!(
            "    {{\"name\": {name}, \"before\": \"{before}\", \"after\": \"{after}\", \"keys\": [\n{keys}\n    ]}}"
        )
    };
    let domain = json!(clip.domain().into_inner());
    let channels = clip.channels().iter().map(channel).collect::<Vec<_>>().join(",\n");
    let text =
        format!("{{\n  \"version\": {VERSION},\n  \"domain\": {domain},\n  \"channels\": [\n{channels}\n  ]\n}}\n");
    if clip.channels().is_empty() || text.len() as u64 > limits::KEYS_FILE_BYTES {
        let limit = limits::KEYS_FILE_BYTES >> 20;
        return Err(Error::in_file(
            path.as_ref(),
            format!("cannot be written: it needs a channel, and at most {limit} MiB"),
        ));
    }
    write_atomically(path, text)
}

fn parse<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        Error::at_line(path, error.line().max(1), format!("this is not a keys file: {cause}"))
    })
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: u32,
    domain: Option<[f64; 2]>,
    channels: Vec<StoredChannel>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredChannel {
    name: String,
    #[serde(default, deserialize_with = "extrapolation")]
    before: Extrapolation,
    #[serde(default, deserialize_with = "extrapolation")]
    after: Extrapolation,
    keys: Vec<StoredKey>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredKey {
    t: f64,
    value: f64,
    #[serde(default, rename = "in", deserialize_with = "tangent")]
    incoming: Tangent,
    #[serde(default, rename = "out", deserialize_with = "tangent")]
    outgoing: Tangent,
}

fn extrapolation<'a, D: Deserializer<'a>>(input: D) -> std::result::Result<Extrapolation, D::Error> {
    String::deserialize(input)?.parse().map_err(de::Error::custom)
}

fn tangent<'a, D: Deserializer<'a>>(input: D) -> std::result::Result<Tangent, D::Error> {
    match Value::deserialize(input)? {
        Value::String(name) => Tangent::from_name(&name).map_err(de::Error::custom),
        other => {
            other.as_f64().map(Tangent::Fixed).ok_or_else(|| de::Error::custom("a tangent is a rule's name or a slope"))
        }
    }
}
