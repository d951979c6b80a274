//! What an image is held to.

use crate::choice::choice;
use crate::render::Profile;

/// What an image is held to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Standard {
    /// Whatever a conforming device may draw.
    AnyDevice,
    /// What a device that makes these choices may draw. This is far sharper.
    Device(Profile),
    /// Either of those. A pixel that only the first allows passes, and is counted as
    /// [beyond the profile](super::Explanation::beyond_profile).
    Auto(Profile),
}

choice! {
    /// A [`Standard`] without its profile.
    StandardKind {
        /// The device's profile or, failing that, what any conforming device may draw.
        Auto = "auto",
        /// The device's profile alone.
        Profile = "profile",
        /// What any conforming device may draw.
        Any = "any",
    }
}

impl StandardKind {
    /// The standard of this kind for a device.
    pub fn with(self, profile: Profile) -> Standard {
        match self {
            Self::Auto => Standard::Auto(profile),
            Self::Profile => Standard::Device(profile),
            Self::Any => Standard::AnyDevice,
        }
    }

    /// What passes, as it would follow "judged against".
    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Auto => "the device's profile, or else any conforming device",
            Self::Profile => "the device's profile",
            Self::Any => "any conforming device",
        }
    }
}

impl Standard {
    /// Which kind it is.
    pub fn kind(&self) -> StandardKind {
        match self {
            Self::Auto(_) => StandardKind::Auto,
            Self::Device(_) => StandardKind::Profile,
            Self::AnyDevice => StandardKind::Any,
        }
    }

    pub(crate) fn profile(&self) -> Option<&Profile> {
        match self {
            Self::Device(profile) | Self::Auto(profile) => Some(profile),
            Self::AnyDevice => None,
        }
    }

    /// The profile that our own picture is drawn with.
    pub(crate) fn drawing(&self) -> Profile {
        self.profile().cloned().unwrap_or_default()
    }
}
