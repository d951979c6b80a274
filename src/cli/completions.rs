//! `baryscope completions`: a script that teaches a shell the commands and their flags.

use clap_complete::Shell;

use super::output;
use crate::Result;

const EXAMPLES: &str = "\
Examples:
  baryscope completions bash > baryscope.bash   # then source it from ~/.bashrc
  baryscope completions zsh > _baryscope        # in a folder on $fpath
  baryscope completions fish > baryscope.fish   # in ~/.config/fish/completions";

/// Print a script with which a shell completes commands and flags
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Completions {
    /// Your shell
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self, mut command: clap::Command) -> Result<()> {
        // Given standard output itself, the generator would panic on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "baryscope", &mut script);
        output::print(&String::from_utf8_lossy(&script).trim_end())
    }
}
