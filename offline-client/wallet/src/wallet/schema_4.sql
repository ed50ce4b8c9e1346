-- From version 3 of a wallet to version 4.

-- The promise of a guaranteed sale, and the last block at which a sync can start and still keep it.
ALTER TABLE vouchers ADD COLUMN promise BLOB;
ALTER TABLE vouchers ADD COLUMN sync_by INTEGER;
-- Whether the verdict on a sale has reached the screen.
ALTER TABLE vouchers ADD COLUMN shown INTEGER NOT NULL DEFAULT 1;

-- The sales that are open get their promises from the snapshot, in a step of its own, which then removes this.
INSERT OR REPLACE INTO settings VALUES ('unrecorded_promises', x'');
