//! What the formats that are written in TOML share.

pub(crate) mod layout;
pub(crate) mod value;
