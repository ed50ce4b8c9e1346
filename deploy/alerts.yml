# Prometheus rules for what `overdraft health` checks, with the same limits.
# Scrape port 9615 of each node as the job "overdraft". The last rule needs the blackbox exporter to probe both host names.

groups:
  - name: overdraft
    rules:
      - alert: OverdraftNodeDown
        expr: up{job="overdraft"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "The node {{ $labels.instance }} does not answer."
          action: "Read its log with journalctl -u overdraft-node, and start it again."

      - alert: OverdraftFinalityStalled
        expr: overdraft_finalized_age_seconds > 60
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "The node {{ $labels.instance }} has finalized nothing for a minute, so no sale can be cashed through it."
          action: "Over two thirds of the validators must run and reach each other. Run overdraft health to see who is missing."

      - alert: OverdraftValidatorSilent
        expr: min by (validator) (overdraft_validator_missed_turns) >= 5
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "The validator {{ $labels.validator }} has missed five turns or more to make a block."
          action: "Have its keeper check its power, its connection, its clock and its log."

      - alert: OverdraftClockWrong
        expr: overdraft_validator_lateness_seconds > 2 or overdraft_validator_lateness_seconds < -0.5
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "The clocks of the validator {{ $labels.validator }} and the node {{ $labels.instance }} disagree."
          action: "Run timedatectl on both, and turn the network's time on with timedatectl set-ntp true."

      - alert: OverdraftKeyMissing
        expr: overdraft_lacks_keys == 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "The validator {{ $labels.instance }} lacks a key of the current set."
          action: "Its log says which, and what to do."

      - alert: OverdraftDiskLow
        expr: overdraft_disk_free_bytes < 4e9
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "The disk of {{ $labels.instance }} has under 4 GB free."
          action: "Make room, or move its folder to a larger disk. The node stops itself before the disk is full."

      - alert: OverdraftCertificateExpiring
        expr: probe_ssl_earliest_cert_expiry - time() < 7 * 24 * 3600
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: "The certificate of {{ $labels.instance }} ends within a week."
          action: "Caddy has failed to renew it. Read journalctl -u caddy, and check that ports 80 and 443 are open."
