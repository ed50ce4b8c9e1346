import { u8aToHex, u8aWrapBytes } from '@polkadot/util';
import { blake2AsHex, cryptoWaitReady, ed25519Verify, secp256k1Verify, sr25519Verify } from '@polkadot/util-crypto';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { encodePayload } from './layouts.js';

const { genesis, messages } = JSON.parse(
  readFileSync(new URL('../../../fixtures/v1/signing-vectors.json', import.meta.url), 'utf8'),
);
// Not signatureVerify, which accepts either form and so would hide a mix-up.
const VERIFY = { sr25519: sr25519Verify, ed25519: ed25519Verify, ecdsa: secp256k1Verify };

for (const { kind, fields, payload, id, signatures } of messages) {
  test(`the ${kind} vector`, async () => {
    await cryptoWaitReady();
    const bytes = encodePayload(kind, genesis, fields);
    assert.deepEqual([u8aToHex(bytes), blake2AsHex(bytes)], [payload, id]);
    for (const { scheme, form, signer, signature } of signatures) {
      const verifies = [bytes, u8aWrapBytes(bytes)].map((message) => VERIFY[scheme](message, signature, signer));
      assert.deepEqual(verifies, [form === 'raw', form === 'wrapped'], `${scheme}, ${form}`);
    }
  });
}
