//! What the formats that are written in TOML share.

pub(super) mod layout;
pub(super) mod value;
