//! Settings with a few named values, spelt the same in files, flags and the viewer.

/// An enum whose values have names. Declare one with [`choice!`].
pub(crate) trait Choice: Copy + PartialEq + 'static {
    /// Every value, the default first.
    const ALL: &'static [Self];

    /// The value as it is written in files and on the command line.
    fn name(self) -> &'static str;
}

/// Finds the value called `name`, or lists the names that there are.
pub(crate) fn parse<C: Choice>(name: &str) -> crate::Result<C> {
    C::ALL.iter().copied().find(|value| value.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
        let names: Vec<_> = C::ALL.iter().map(|value| value.name()).collect();
        crate::Error::Invalid(format!("`{name}` is not one of: {}", names.join(", ")))
    })
}

/// Declares a public [`Choice`] with `Default` (its first value), `Display` and `FromStr`.
macro_rules! choice {
    (
        $(#[$doc:meta])*
        $type:ident {
            $(#[$first_doc:meta])* $first:ident = $first_name:literal,
            $($(#[$value_doc:meta])* $value:ident = $name:literal,)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type {
            $(#[$first_doc])*
            #[default]
            $first,
            $($(#[$value_doc])* $value,)*
        }

        impl $crate::choice::Choice for $type {
            const ALL: &'static [Self] = &[Self::$first, $(Self::$value),*];

            fn name(self) -> &'static str {
                match self {
                    Self::$first => $first_name,
                    $(Self::$value => $name,)*
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad($crate::choice::Choice::name(*self))
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(name: &str) -> $crate::Result<Self> {
                $crate::choice::parse(name)
            }
        }
    };
}
pub(crate) use choice;
