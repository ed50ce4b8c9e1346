//! All that the command prints goes through here, where other people's text is made harmless.

use super::{context::Context, Stream};
use crate::{cause, study::BadRows, text::safe, Error, Result};
use anstyle::{AnsiColor, Style};
use serde::Serialize;
use serde_json::{json, Value};
use std::io;

pub const PLAIN: Style = Style::new();
pub const BOLD: Style = Style::new().bold();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const WARNING: Style = AnsiColor::Yellow.on_default().bold();

const FAILED: u8 = 1;
const DECLINED: u8 = 3;

/// A command's result, both for people and for scripts.
#[derive(Default)]
pub struct Output {
    pub json: Value,
    lines: Vec<(Style, String)>,
    /// Bytes of our own making, such as a CSV file, that follow the lines as they are.
    pub raw: Vec<u8>,
    pub declined: bool,
    /// Whether the command has found what a script must act on, and so ends as one that has failed.
    pub has_failed: bool,
}

impl Output {
    /// Puts the `earlier` warnings before those that its JSON has.
    pub fn after_warnings(mut self, earlier: Vec<String>) -> Self {
        if let Some(later) = self.json["warnings"].as_array_mut() {
            later.splice(..0, earlier.into_iter().map(Value::from));
        }
        self
    }

    pub fn new(json: Value) -> Self {
        Self { json, ..Self::default() }
    }

    /// An output of one line.
    pub fn saying(json: Value, line: impl Into<String>) -> Self {
        let mut output = Self::new(json);
        output.line(line);
        output
    }

    /// Adds the fields of `view` to the JSON.
    pub fn include(&mut self, view: impl Serialize) {
        if let (Value::Object(own), Value::Object(more)) = (&mut self.json, json!(view)) {
            own.extend(more);
        }
    }

    pub fn line(&mut self, line: impl Into<String>) {
        self.styled(PLAIN, line);
    }

    pub fn styled(&mut self, style: Style, line: impl Into<String>) {
        self.lines.push((style, line.into()));
    }

    /// Puts lines above all the others.
    pub fn prepend(&mut self, lines: impl IntoIterator<Item = (Style, String)>) {
        self.lines.splice(..0, lines);
    }

    /// A heading and its indented lines, if there are any.
    pub fn section(&mut self, heading: &str, lines: impl IntoIterator<Item = String>) {
        for (index, line) in lines.into_iter().enumerate() {
            if index == 0 {
                self.line("");
                self.styled(BOLD, heading);
            }
            self.line(format!("  {line}"));
        }
    }

    fn print(&self, context: &Context) -> io::Result<()> {
        let line = |(style, line): &(Style, String)| format!("{style}{}{style:#}\n", safe::line(line));
        let (text, raw) = match context.wants_json() {
            true => (format!("{}\n", safe::json(&self.json)), &[][..]),
            false => (self.lines.iter().map(line).collect(), &self.raw[..]),
        };
        context.host.write(Stream::Output, &text)?;
        context.host.write_raw(raw)
    }
}

/// Rows with their columns lined up.
pub fn table<const N: usize>(rows: impl IntoIterator<Item = [String; N]>) -> Vec<String> {
    let rows: Vec<[String; N]> = rows.into_iter().map(|row| row.map(|cell| safe::line(&cell))).collect();
    let widths: [usize; N] =
        std::array::from_fn(|at| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0));
    let line =
        |row: &[String; N]| row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect::<String>();
    rows.iter().map(|row| line(row).trim_end().into()).collect()
}

/// Named values with their columns lined up. Empty ones are left out.
pub fn fields<'a>(rows: impl IntoIterator<Item = (&'a str, String)>) -> Vec<String> {
    table(rows.into_iter().filter(|(_, value)| !value.is_empty()).map(|(name, value)| [name.into(), value]))
}

impl Context {
    fn tell(&self, style: Style, label: &str, text: &str) {
        // There is nowhere left to report a failure to write here.
        let _ = self.host.write(Stream::Error, &format!("{style}{label}{style:#}{}\n", safe::line(text)));
    }

    /// A line on standard error.
    pub fn note(&self, text: &str) {
        self.tell(PLAIN, "", text);
    }

    pub fn warn(&self, text: &str) {
        self.tell(WARNING, "warning: ", text);
    }

    pub fn warn_of(&self, warnings: &[impl ToString]) {
        warnings.iter().for_each(|warning| self.warn(&warning.to_string()));
    }

    /// A QR code on standard error, in white on black whatever the terminal's theme.
    pub fn show_code(&self, blocks: &str) {
        let style = AnsiColor::BrightWhite.on(AnsiColor::Black);
        blocks.lines().for_each(|line| self.tell(style, line, ""));
    }

    /// Tells of `error`, and makes `output` that of a command which it has stopped.
    pub fn failed_with(&self, error: &Error, mut output: Output) -> Output {
        output.include(json!({ "error": error.to_string(), "code": cause::code(error) }));
        match BadRows::of(error) {
            Some(bad) => {
                bad.lines().into_iter().for_each(|line| self.tell(BAD, "error: ", &line));
                output.json["rows"] = json!(bad.rows);
            }
            None => self.tell(BAD, "error: ", &error.to_string()),
        }
        if matches!(error, Error::Unconfirmed(_) | Error::Unknown(_) | Error::Partial(_)) {
            output.json["unconfirmed"] = true.into();
        }
        Output { has_failed: true, ..output }
    }

    /// Prints the result and gives the exit status.
    pub fn finish(&self, result: Result<Output>) -> u8 {
        let (output, status) = match result {
            Ok(output) if output.has_failed => (output, FAILED),
            Ok(output) if output.declined => (output, DECLINED),
            Ok(output) => (output, 0),
            Err(error) => (self.failed_with(&error, Output::new(json!({}))), FAILED),
        };
        match output.print(self) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                self.tell(
                    BAD,
                    "error: ",
                    &format!("the command is done, but its result could not be printed: {error}"),
                );
                FAILED
            }
            Err(_) => status,
            Ok(()) => {
                self.has_printed();
                status
            }
        }
    }
}
