//! A [`Report`] for Prometheus. `deploy/alerts.yml` has the rules that read these.

use overdraft_market::health::Report;
use substrate_prometheus_endpoint::{register, Gauge, GaugeVec, Opts, PrometheusError, Registry, F64};

pub struct Gauges {
    finalized_age: Gauge<F64>,
    disk_free: Gauge<F64>,
    lacks_keys: Gauge<F64>,
    missed_turns: GaugeVec<F64>,
    lateness: GaugeVec<F64>,
}

impl Gauges {
    pub fn register(registry: &Registry) -> Result<Self, PrometheusError> {
        let one = |name: &str, help: &str| register(Gauge::new(name, help)?, registry);
        let each = |name: &str, help: &str| register(GaugeVec::new(Opts::new(name, help), &["validator"])?, registry);
        Ok(Self {
            finalized_age: one("overdraft_finalized_age_seconds", "The age of the latest finalized block")?,
            disk_free: one("overdraft_disk_free_bytes", "The room that is left on the database's disk")?,
            lacks_keys: one("overdraft_lacks_keys", "1 if this validator lacks a key of the current set")?,
            missed_turns: each(
                "overdraft_validator_missed_turns",
                "The turns that each has missed since its last block",
            )?,
            lateness: each("overdraft_validator_lateness_seconds", "How far into their slots its blocks arrive")?,
        })
    }

    pub fn set(&self, report: &Report) {
        self.finalized_age.set(report.time_ms.saturating_sub(report.finalized.time_ms) as f64 / 1e3);
        self.disk_free.set(report.disk_free as f64);
        self.lacks_keys.set(u8::from(report.keys.problem().is_some()).into());
        // Those who have left the set must go from here too.
        self.missed_turns.reset();
        self.lateness.reset();
        for validator in &report.validators {
            let label = [validator.name.as_str()];
            self.missed_turns.with_label_values(&label).set(report.missed_turns(validator) as f64);
            if let Some(lateness_ms) = validator.lateness_ms {
                self.lateness.with_label_values(&label).set(lateness_ms as f64 / 1e3);
            }
        }
    }
}
