// Filling in what takes a connection.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { AccountField, Choice, Field, USUAL_TERM, readAmount, terms } from '../parts/fields.js';
import { Button, Problem, Screen } from '../parts/layout.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import type { LockView, Money, OnlineAction } from '../wallet/types.js';
import { isLess } from '../words/format.js';
import { format, say } from '../words/say.js';
import { confirm } from './doing.js';

/** Shows an action that has nothing left to fill in, for the user to confirm. */
export async function propose(action: OnlineAction): Promise<void> {
  confirm(action, await wallet.checkAction(action));
}

/** The user's reserve or cover for a shop, which is given by its address or its name, if that has not ended. */
function runningLock(kind: 'reserve' | 'cover', shop: string): LockView | undefined {
  const locks = state.value.status?.credit[`${kind}s`] ?? [];
  return locks.find(
    ({ who, ends }) => ends > Date.now() && (who.address === shop || who.name?.toLowerCase() === shop.toLowerCase()),
  );
}

export function Moving({ kind, shop = '' }: { kind: 'send' | 'reserve' | 'cover'; shop?: string }): VNode {
  const to = useState(shop);
  const amount = useState('');
  // The term is `null` until the user chooses one. A lock that is running then keeps its end.
  const [chosen, choose] = useState<number | null>(null);
  const task = useTask();
  const next = async (): Promise<void> => {
    const money = await readAmount(amount[0]);
    // From here on the party is an address, so that it stays the one that was shown.
    const shared = { to: (await wallet.readParty(to[0])).address, amount: money };
    const running = kind === 'send' ? undefined : runningLock(kind, shared.to);
    const term = { days: chosen ?? (running ? null : USUAL_TERM), ends: running?.ends ?? null };
    const action = kind === 'send' ? { kind, ...shared } : { kind, ...shared, ...term };
    // The check sees what was typed, since an address in hex gets a warning.
    confirm(action, await wallet.checkAction({ ...action, to: to[0] }), running);
  };
  const running = kind === 'send' ? undefined : runningLock(kind, to[0].trim());
  const options: [number | null, string][] = running
    ? [[null, say('action.keepEnd', { date: running.ends })], ...terms()]
    : terms();
  return (
    <Screen
      title={say(`action.${kind}.title`)}
      onSubmit={() => void task.run(next)}
      actions={
        <>
          <Problem cause={task.failure} />
          <Button>{say('continue')}</Button>
        </>
      }
    >
      <p class="quiet">{say(`action.${kind}.meaning`)}</p>
      <AccountField label={say(kind === 'send' ? 'fact.to' : 'field.shop')} held={to} />
      <Field label={say('field.amount')} kind="amount" held={amount} />
      {kind !== 'send' && (
        <Choice label={say('field.term')} held={[chosen ?? (running ? null : USUAL_TERM), choose]} options={options} />
      )}
    </Screen>
  );
}

/**
 * `owed` is the debt as other screens show it, rounded up. Typing that repays it `exactly` too. The form starts with all
 * of it, or with what is `offered` if that is less.
 */
export function Repaying({ owed, exactly, offered = owed }: { owed: Money; exactly: Money; offered?: Money }): VNode {
  const amount = useState(format.editable(isLess(offered, owed) ? offered : owed));
  const task = useTask();
  const next = async (): Promise<void> => {
    const typed = await readAmount(amount[0]);
    return propose({ kind: 'repay', amount: typed === owed ? exactly : typed });
  };
  return (
    <Screen
      title={say('action.repay.title')}
      onSubmit={() => void task.run(next)}
      actions={
        <>
          <Problem cause={task.failure} />
          <Button>{say('continue')}</Button>
        </>
      }
    >
      <Field label={say('field.amount')} kind="amount" held={amount} hint={say('action.repay.meaning')} />
    </Screen>
  );
}
