// Saying why something has failed, or needs care.

import { WalletError } from '../wallet/bridge.js';
import type { Cause } from '../wallet/types.js';
import type { Key } from './keys.js';
import { isKey, say } from './say.js';

/** A refusal by the screens themselves. */
export class ScreenError extends Error {
  constructor(readonly key: Key) {
    super(key);
  }
}

/** The sentence for one of the wallet's errors, warnings, notes or reasons. */
export function sayCause(cause: Cause): string {
  const key: Key = `cause.${cause.code}`;
  return say(isKey(key) ? key : 'cause.other', cause);
}

/** The wallet's cause in something that was thrown, if the wallet threw it. */
export const causeOf = (thrown: unknown): Cause | undefined =>
  thrown instanceof WalletError ? thrown.reason : undefined;

const isCause = (value: unknown): value is Cause =>
  typeof value === 'object' && value !== null && !(value instanceof Error) && 'code' in value;

/** The sentences for these say too little for whoever must mend the fault. */
const VAGUE: Cause['code'][] = ['other', 'other_note', 'bad_input', 'refused', 'refused_by_node', 'storage_failed'];

/** The sentence for a cause, or for anything that was thrown. `detail` is in English, so it is never shown, only copied. */
export function explain(problem: unknown): { text: string; detail?: string } {
  if (problem instanceof ScreenError) return { text: say(problem.key) };
  const cause = isCause(problem) ? problem : causeOf(problem);
  if (cause)
    return {
      text: sayCause(cause),
      detail: 'detail' in cause && VAGUE.includes(cause.code) ? cause.detail : undefined,
    };
  return { text: say('cause.other'), detail: problem instanceof Error ? problem.message : String(problem) };
}
