//! The `baryscope` command.

fn main() -> std::process::ExitCode {
    baryscope::cli::main()
}
