-- From version 2 of a wallet to version 3. A snapshot that was stored whole is read as it is until the next replaces it.

-- The snapshot's accounts, so that a sale loads only those that it can touch. The `snapshot` row has the rest.
CREATE TABLE snapshot_accounts (account BLOB NOT NULL UNIQUE, state BLOB NOT NULL) STRICT;

-- What the forecast has learnt from the whole snapshot. It is worked out again whenever its `basis` has changed.
CREATE TABLE snapshot_summary (only INTEGER PRIMARY KEY CHECK (only = 1), basis BLOB NOT NULL, summary BLOB NOT NULL) STRICT;

-- The trie nodes of the snapshot's proof, and those that an unfinished sync has fetched since.
CREATE TABLE nodes (key BLOB PRIMARY KEY, node BLOB NOT NULL) STRICT, WITHOUT ROWID;

-- A voucher's receipt at a later block than the snapshot's.
ALTER TABLE vouchers ADD COLUMN ahead BLOB;
