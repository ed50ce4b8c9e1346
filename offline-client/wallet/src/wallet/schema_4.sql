-- From version 3 of a wallet to version 4.

-- The promise of a guaranteed sale, and the last block at which a sync can start and still keep it.
ALTER TABLE vouchers ADD COLUMN promise BLOB;
ALTER TABLE vouchers ADD COLUMN sync_by INTEGER;
-- Whether the verdict on a sale has reached the screen.
ALTER TABLE vouchers ADD COLUMN shown INTEGER NOT NULL DEFAULT 1;

-- The sales that are open get their promises from the snapshot, in a step of its own, which then removes this.
INSERT OR REPLACE INTO settings VALUES ('unrecorded_promises', x'');

-- A note was an English sentence, and becomes JSON with a code. One that had values in it is kept as its sentence.
CREATE TABLE old_notes (code TEXT, sentence TEXT) STRICT;
INSERT INTO old_notes VALUES
    ('node_kept_failing', 'the node kept failing; try another with `sync --url`'),
    ('nothing_to_collect', 'the payer has nothing to collect yet'),
    ('block_not_finalized', 'the node said that it was in a block, but no finalized block has it'),
    ('may_have_settled', 'it may have settled before the snapshot that was loaded, and be in the balance'),
    ('never_in_block', 'it never reached a block'),
    ('blocks_unavailable', 'the node cannot show the blocks that it may be in; see `overdraft status` for its effect'),
    ('outcome_pruned', 'it is in a block whose outcome the node has pruned; see `overdraft status` for its effect'),
    ('upgraded_meanwhile', 'the chain was upgraded before it reached a block'),
    ('displaced', 'a later action took its place'),
    ('no_receipt', 'the chain has no receipt for it');
UPDATE vouchers SET note = coalesce(
    (SELECT json_object('code', code) FROM old_notes WHERE sentence = note),
    json_object('code', 'other_note', 'detail', note)
) WHERE note IS NOT NULL;
UPDATE agreements SET note = coalesce(
    (SELECT json_object('code', code) FROM old_notes WHERE sentence = note),
    json_object('code', 'other_note', 'detail', note)
) WHERE note IS NOT NULL;
UPDATE invitations SET note = coalesce(
    (SELECT json_object('code', code) FROM old_notes WHERE sentence = note),
    json_object('code', 'other_note', 'detail', note)
) WHERE note IS NOT NULL;
UPDATE actions SET note = coalesce(
    (SELECT json_object('code', code) FROM old_notes WHERE sentence = note),
    json_object('code', 'other_note', 'detail', note)
) WHERE note IS NOT NULL;
DROP TABLE old_notes;
