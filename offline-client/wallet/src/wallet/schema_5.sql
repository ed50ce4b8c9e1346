-- From version 4 of a wallet to version 5.

-- The memberships with a total behind the snapshot and behind each patch. What was stored before shows none.
ALTER TABLE snapshot_backing ADD COLUMN totals BLOB;
ALTER TABLE patches ADD COLUMN totals BLOB;

-- The whole of an invitation that has a total. Its `invite` then has the terms that every membership has.
ALTER TABLE invitations ADD COLUMN with_total BLOB;
