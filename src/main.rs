//! The `baryscope` command.

#[cfg(not(feature = "viewer"))]
use baryscope::cli as program;
#[cfg(feature = "viewer")]
use baryscope::viewer as program;

fn main() -> std::process::ExitCode {
    program::main()
}
