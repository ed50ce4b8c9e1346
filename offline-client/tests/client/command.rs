//! Running the `overdraft` command on the sample files and a copy of the released wallet.

use offline_client::wallet::Wallet;
use serde_json::Value;
use std::{fs, process::Command};
use tempfile::TempDir;

/// The password of the released wallet and of the sample keys.
pub const PASSWORD: &str = "correct horse";

/// The path of a sample file.
pub fn case(name: &str) -> String {
    format!("{}/tests/client/cases/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The path of a file that the first release wrote.
pub fn fixture(name: &str) -> String {
    format!("{}/../fixtures/v1/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// A folder with the shop's wallet, which has asked Bob for 12.5.
pub struct Shop(TempDir);

impl Shop {
    pub fn new() -> Self {
        let folder = TempDir::new().unwrap();
        fs::copy(fixture("wallet.db"), folder.path().join("wallet.db")).unwrap();
        Self(folder)
    }

    /// The folder before there is a wallet in it.
    pub fn without_wallet() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn wallet(&self) -> Wallet {
        Wallet::open(self.0.path()).unwrap()
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    /// Writes a file into the folder, and gives its path.
    pub fn file(&self, name: &str, bytes: impl AsRef<[u8]>) -> String {
        fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    /// What the command prints as JSON, or its error, with `variables` in its environment.
    pub fn run_with(&self, variables: &[(&str, &str)], arguments: &[&str]) -> Result<Value, String> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_overdraft"));
        command
            .env("OVERDRAFT_HOME", self.0.path())
            .env("OVERDRAFT_PASSWORD", PASSWORD)
            .envs(variables.iter().copied());
        let output = command.args(arguments).args(["--json", "--yes"]).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(!stderr.contains("panicked"), "{stderr}");
        let json: Value = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{stderr}"));
        json["error"].as_str().map(String::from).map_or(Ok(json), Err)
    }

    pub fn run(&self, arguments: &[&str]) -> Result<Value, String> {
        self.run_with(&[], arguments)
    }
}
