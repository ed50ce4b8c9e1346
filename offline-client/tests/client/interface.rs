//! Scripts rely on the commands and their flags. Each is one line of a release's `commands.txt` under `fixtures`.

use std::{collections::BTreeSet, process::Command};

const RELEASED: [&str; 2] =
    [include_str!("../../../fixtures/v3/commands.txt"), include_str!("../../../fixtures/v5/commands.txt")];

/// Adds the command `words`, its flags, and every command below it, as `--help` lists them.
fn list(words: &[&str], lines: &mut BTreeSet<String>) {
    let output = Command::new(env!("CARGO_BIN_EXE_overdraft")).args(words).arg("-h").output().unwrap();
    let (help, name) = (String::from_utf8(output.stdout).unwrap(), [&["overdraft"], words].concat().join(" "));
    // A description that runs over a line is indented further than these.
    let at = |indent: usize| move |line: &&str| line.len() - line.trim_start().len() == indent;
    let options = help.lines().filter(|line| at(2)(line) || at(6)(line));
    let flags = options.flat_map(|line| line.split_whitespace().take_while(|word| word.starts_with('-')));
    let mut flags: Vec<_> = flags.map(|flag| flag.trim_end_matches([',', '.'])).collect();
    // The flags that every command has are listed once.
    flags.retain(|flag| !lines.contains(&format!("overdraft {flag}")));
    lines.extend(flags.iter().map(|flag| format!("{name} {flag}")).chain([name.clone()]));
    let commands =
        help.lines().skip_while(|line| *line != "Commands:").take_while(|line| !line.is_empty()).filter(at(2));
    for command in commands.filter_map(|line| line.split_whitespace().next()).filter(|command| *command != "help") {
        list(&[words, &[command]].concat(), lines);
    }
}

#[test]
fn the_commands_and_flags_are_as_released() {
    let released: BTreeSet<_> = RELEASED.concat().lines().map(String::from).collect();
    let mut current = BTreeSet::new();
    list(&[], &mut current);
    let lacking = |all: &BTreeSet<String>, some: &BTreeSet<String>| {
        all.difference(some).map(|line| format!("\n{line}")).collect::<String>()
    };
    assert!(released.is_subset(&current), "changed or removed:{}", lacking(&released, &current));
    assert!(current.is_subset(&released), "add these to the newest fixture:{}", lacking(&current, &released));
}
