//! Puts the [durable database](overdraft_database) in the place of the SDK's own.

use overdraft_database::{Durable, Error, Settings};
use sc_service::{config::DatabaseSource, Configuration};
use std::{path::PathBuf, sync::Arc};

const CHECKPOINT_KIB: u32 = 4_096;
const MIN_FREE_MIB: u32 = 512;

#[derive(Clone, Copy, Debug, clap::Args)]
#[group(id = "durability")]
pub struct Options {
    /// Stop cleanly once the database's disk has less room than this, in MiB.
    #[arg(long, value_name = "MIB", default_value_t = MIN_FREE_MIB)]
    min_free_disk: u32,
    /// How much the database's log holds before it is written into the tables, in KiB.
    #[arg(long, value_name = "KIB", default_value_t = CHECKPOINT_KIB)]
    checkpoint_every: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { min_free_disk: MIN_FREE_MIB, checkpoint_every: CHECKPOINT_KIB }
    }
}

/// All that has been committed is on the disk, so there is nothing to finish first.
fn stop(error: Error) -> ! {
    log::error!("The node stops, since {error}.");
    std::process::exit(1)
}

/// Whether `config` names a database that has been made.
pub fn exists(config: &Configuration) -> bool {
    config.database.path().is_some_and(|folder| folder.join("metadata").exists())
}

/// Opens the database that `config` names, has `config` use it, and gives its folder.
pub fn open(config: &mut Configuration, options: Options) -> Result<PathBuf, sc_service::Error> {
    let folder = config.database.path().ok_or("the database has no folder")?.to_owned();
    let settings = Settings {
        checkpoint_bytes: u64::from(options.checkpoint_every) << 10,
        min_free_bytes: u64::from(options.min_free_disk) << 20,
        on_failure: stop,
    };
    let db = Durable::open(&folder, settings).map_err(|error| sc_service::Error::Application(error.into()))?;
    config.database = DatabaseSource::Custom { require_create_flag: db.is_new(), db: Arc::new(db) };
    Ok(folder)
}
