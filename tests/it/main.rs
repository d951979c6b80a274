//! The integration tests: one binary, with a module for each feature.

mod animation;
#[cfg(feature = "cli")]
mod bench;
mod causes;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod cpu;
mod curve;
mod exact;
#[cfg(feature = "cli")]
mod field_files;
mod formats;
mod golden;
#[cfg(feature = "gpu")]
mod gpu;
#[cfg(feature = "cli")]
mod inspect;
#[cfg(all(unix, feature = "cli"))]
mod interruption;
mod layout;
#[cfg(all(target_os = "linux", feature = "cli"))]
mod limits;
#[cfg(all(unix, feature = "viewer"))]
mod manual;
mod normals;
mod overlays;
mod pipeline;
mod probe;
mod quads;
mod random;
mod rasterizing;
mod renderers;
#[cfg(unix)]
mod report;
mod rotation;
mod scattered;
mod shaders;
#[cfg(feature = "cli")]
mod shell;
mod suite;
#[cfg(feature = "cli")]
mod trajectories;
#[cfg(feature = "cli")]
mod variants;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod viewer;
mod volumes;
mod weights;
#[cfg(feature = "cli")]
mod weights_command;
mod weights_in_space;
mod weights_scipy;
mod zoo;
