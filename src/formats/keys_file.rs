//! The keys file: a clip as JSON, as `docs/formats.md` describes it.

use std::path::Path;

use serde::{Deserialize, Deserializer, de};
use serde_json::json;
use serde_json::value::RawValue;

use super::text::quote;
use super::versioned_json::{self, Exact};
use super::{read_text, write_atomically};
use crate::curve::{Channel, Clip, Ends, Extrapolation, Key, Tangent};
use crate::scene::limits;
use crate::{Error, Result};

/// The version that is written, and the newest that is read.
const VERSION: u32 = 1;

/// Reads a keys file, as `baryscope curve fit` and [`write_clip`] make them.
pub fn read_clip(path: impl AsRef<Path>) -> Result<Clip> {
    let path = path.as_ref();
    let text = read_text(path, limits::KEYS_FILE_BYTES)?;
    let File { domain, channels, .. } = versioned_json::parse(path, &text, "keys file", VERSION)?;
    let channel = |StoredChannel { name, before, after, keys }| {
        let key = |key: StoredKey| Key::new(key.t.0, key.value.0).with_tangents(key.incoming, key.outgoing);
        match Channel::new(keys.into_iter().map(key).collect::<Vec<_>>()) {
            Ok(channel) => Ok((name, channel.with_ends(Ends { before, after }))),
            Err(error) => Err(Error::in_file(path, format!("channel {}: {error}", quote(&name)))),
        }
    };
    let clip = Clip::new(channels.into_iter().map(channel).collect::<Result<Vec<_>>>()?);
    match domain.map(|ends| ends.map(|end| end.0)) {
        _ if clip.channels().is_empty() => Err(Error::in_file(path, "there are no channels")),
        Some([start, end]) if start > end => Err(Error::in_file(path, "the domain ends before it starts")),
        Some([start, end]) => Ok(clip.covering(start..=end)),
        None => Ok(clip),
    }
}

/// Writes a keys file that reads back as the same clip, whole or not at all.
pub fn write_clip(clip: &Clip, path: impl AsRef<Path>) -> Result<()> {
    let text = clip_text(clip).map_err(|error| Error::in_file(path.as_ref(), format!("cannot be written: {error}")))?;
    write_atomically(path, text)
}

/// The text of a keys file. Fails for a clip that could not be read back.
pub(crate) fn clip_text(clip: &Clip) -> Result<String> {
    let keys: usize = clip.channels().iter().map(|(_, channel)| channel.keys().len()).sum();
    let too_large = || Error::Invalid(format!("{keys} keys pass the limit of {} MiB", limits::KEYS_FILE_BYTES >> 20));
    if keys == 0 || !(clip.domain().start().is_finite() && clip.domain().end().is_finite()) {
        return Err(Error::Invalid("a keys file needs a channel, and a finite domain".into()));
    } else if keys + clip.channels().len() > limits::KEYS {
        return Err(Error::Invalid(format!("{keys} keys and their channels pass the limit of {}", limits::KEYS)));
    }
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
    if text.len() as u64 > limits::KEYS_FILE_BYTES { Err(too_large()) } else { Ok(text) }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: u32,
    domain: Option<[Exact; 2]>,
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
    t: Exact,
    value: Exact,
    #[serde(default, rename = "in", deserialize_with = "tangent")]
    incoming: Tangent,
    #[serde(default, rename = "out", deserialize_with = "tangent")]
    outgoing: Tangent,
}

fn extrapolation<'a, D: Deserializer<'a>>(input: D) -> std::result::Result<Extrapolation, D::Error> {
    String::deserialize(input)?.parse().map_err(de::Error::custom)
}

fn tangent<'a, D: Deserializer<'a>>(input: D) -> std::result::Result<Tangent, D::Error> {
    let raw = <&RawValue>::deserialize(input)?.get();
    match serde_json::from_str::<String>(raw) {
        Ok(name) => Tangent::from_name(&name).map_err(de::Error::custom),
        Err(_) => Exact::parse(raw).map(|slope| Tangent::Fixed(slope.0)),
    }
}
