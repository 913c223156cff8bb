//! `rlekit manuals`: the man pages and shell completions, made from the arguments.

use crate::cli;
use crate::failure::{Failure, Result};
use clap_complete::Shell;
use std::{fs, io, path::Path};

const DESCRIPTION: &str = "\
With no command, rlekit compresses, or with -d decompresses. With no INPUT either, it is a filter. \
It never removes an input, and an output file appears whole or not at all.

The exit status is 0 for success, 1 if any file failed, and 2 for a wrong command line.";

/// Where each shell looks, under a prefix's `share`.
const COMPLETIONS: [(Shell, &str); 3] = [
    (Shell::Bash, "bash-completion/completions/rlekit"),
    (Shell::Zsh, "zsh/site-functions/_rlekit"),
    (Shell::Fish, "fish/vendor_completions.d/rlekit.fish"),
];

/// Lays the files out in `folder` as they belong in a prefix's `share`.
pub fn write(folder: &Path) -> Result<()> {
    let put = |name: &str, render: &mut dyn FnMut(&mut Vec<u8>) -> io::Result<()>| {
        let (path, mut text) = (folder.join(name), Vec::new());
        render(&mut text)
            .and_then(|()| fs::create_dir_all(path.parent().unwrap_or(folder)))
            .and_then(|()| fs::write(&path, text))
            .map_err(|error| Failure::new(path.display(), error))
    };
    for (shell, name) in COMPLETIONS {
        put(name, &mut |text| {
            clap_complete::generate(shell, &mut cli::definition(), "rlekit", text);
            Ok(())
        })?;
    }
    let mut tool = cli::definition().long_about(DESCRIPTION).disable_help_subcommand(true);
    tool.build();
    for command in tool.get_subcommands().chain([&tool]) {
        let source = concat!("rlekit ", env!("CARGO_PKG_VERSION"));
        let page = clap_mangen::Man::new(command.clone().after_help(None)).source(source);
        put(&format!("man/man1/{}", page.get_filename()), &mut |text| {
            page.render(text)?;
            text.extend(examples(command).bytes());
            Ok(())
        })?;
    }
    Ok(())
}

/// The examples of `--help` as a section whose lines are not refilled.
fn examples(command: &clap::Command) -> String {
    let Some(help) = command.get_after_help().map(ToString::to_string) else {
        return String::new();
    };
    let lines = help.lines().skip(1).map(|line| line.trim().replace('-', "\\-") + "\n");
    format!(".SH EXAMPLES\n.nf\n{}.fi\n", lines.collect::<String>())
}
