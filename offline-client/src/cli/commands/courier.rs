//! `courier`

use super::sync::describe;
use crate::cli::{connection::Connection, context::Context, output::Output};
use crate::{
    courier::{take_answer, Errand, MAX_FILE},
    files,
    text::{address, amount::show, encoding, money::written},
    Result,
};
use serde_json::{json, Value};
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum Courier {
    /// Write a file with which a courier can cash this wallet's vouchers, and bring it up to date
    Send {
        /// The file to write
        #[arg(long, short, value_name = "FILE")]
        output: PathBuf,
    },
    /// Cash what other wallets have sent, and write one answer for them all. It takes no coins (online)
    Carry {
        /// Their files
        #[arg(required = true)]
        files: Vec<PathBuf>,
        /// The file to write
        #[arg(long, short, value_name = "FILE")]
        output: PathBuf,
        #[command(flatten)]
        connection: Connection,
    },
    /// Verify the answer that a courier has brought back, and use it as a sync's
    Receive {
        /// The answer
        file: PathBuf,
    },
}

fn text_of(path: &Path) -> Result<String> {
    Ok(encoding::decode(&files::read(path, MAX_FILE as u64)?).into_owned())
}

fn errand_json(errand: &Errand) -> Value {
    json!({ "address": address::show(errand.account()), "vouchers": errand.count(), "amount": show(errand.amount()) })
}

impl Courier {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        match self {
            Self::Send { output } => {
                let errand = Errand::of(&wallet, || context.unlock(&wallet))?;
                files::write(&output, errand.file()?.as_bytes())?;
                let (path, count, amount) = (output.display(), errand.count(), written(errand.amount()));
                let mut output = Output::saying(
                    errand_json(&errand),
                    format!("{path} is for the courier (vouchers: {count}, for {amount})."),
                );
                output.line(
                    "A guarantee holds only if the courier is online by its deadline, which `overdraft status` shows.",
                );
                Ok(output)
            }
            Self::Carry { files: paths, output, connection } => {
                let read = |path: &PathBuf| {
                    let errand = Errand::read(&text_of(path)?, wallet.pin().genesis);
                    errand.inspect_err(|_| context.note(&format!("Nothing was sent, because of {}.", path.display())))
                };
                let errands = paths.iter().map(read).collect::<Result<Vec<_>>>()?;
                let answer = connection.session(context, &wallet, |session, _| session.run_errands(&errands))?;
                files::write(&output, answer.as_bytes())?;
                let json =
                    json!({ "errands": errands.iter().map(errand_json).collect::<Value>(), "bytes": answer.len() });
                Ok(Output::saying(
                    json,
                    format!("The answer is in {}. Give it to each wallet that sent a file.", output.display()),
                ))
            }
            Self::Receive { file } => {
                describe(context, &wallet, &take_answer(&wallet, &text_of(&file)?)?, Output::new(json!({})))
            }
        }
    }
}
