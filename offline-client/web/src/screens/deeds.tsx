// Filling in what takes a connection.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { AccountField, Choice, Field, USUAL_TERM, readAmount, terms } from '../parts/fields.js';
import { Button, Problem, Screen } from '../parts/layout.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import type { Deed, Lock, Money } from '../wallet/types.js';
import { Slip, format, say } from '../words/say.js';
import { confirm } from './doing.js';

/** Shows a deed that has nothing left to fill in, for the user to confirm. */
export async function propose(deed: Deed): Promise<void> {
  confirm(deed, await wallet.checkSpending('to' in deed ? deed.to : null, 'amount' in deed ? deed.amount : '0'));
}

async function readPositive(text: string): Promise<Money> {
  const amount = await readAmount(text);
  return amount === '0' ? Promise.reject(new Slip('error.zero')) : amount;
}

/** The user's reserve or cover for a shop, which is given by its address or its name, if that has not ended. */
function runningLock(kind: 'reserve' | 'cover', shop: string): Lock | undefined {
  const locks = state.value.status?.credit[`${kind}s`] ?? [];
  return locks.find(({ who, ends }) => ends > Date.now() && (who.address === shop || who.name?.toLowerCase() === shop.toLowerCase()));
}

export function Moving({ kind }: { kind: 'send' | 'reserve' | 'cover' }): VNode {
  // The term is `null` until the user chooses one. A lock that is running then keeps its end.
  const [to, amount, [chosen, choose], task] = [useState(''), useState(''), useState<number | null>(null), useTask()];
  const next = async (): Promise<void> => {
    const money = await readPositive(amount[0]);
    const spending = await wallet.checkSpending(to[0], money);
    const shared = { to: spending.who?.address ?? to[0], amount: money };
    if (kind === 'send') return confirm({ kind, ...shared }, spending);
    const running = runningLock(kind, shared.to);
    confirm({ kind, ...shared, days: chosen ?? (running ? null : USUAL_TERM), ends: running?.ends ?? null }, spending, running);
  };
  const running = kind === 'send' ? undefined : runningLock(kind, to[0].trim());
  const options: [number | null, string][] = running ? [[null, say('deed.keepEnd', { date: running.ends })], ...terms()] : terms();
  return (
    <Screen title={say(`deed.${kind}.title`)} onSubmit={() => void task.run(next)} actions={<><Problem cause={task.failure} /><Button>{say('continue')}</Button></>}>
      <p class="quiet">{say(`deed.${kind}.meaning`)}</p>
      <AccountField label={say(kind === 'send' ? 'fact.to' : 'field.shop')} held={to} />
      <Field label={say('field.amount')} kind="amount" held={amount} />
      {kind !== 'send' && <Choice label={say('field.term')} held={[chosen ?? (running ? null : USUAL_TERM), choose]} options={options} />}
    </Screen>
  );
}

/** `owed` is rounded up, and stands for `exactly`. */
export function Repaying({ owed, exactly }: { owed: Money; exactly: Money }): VNode {
  const [amount, task] = [useState(format.editable(owed)), useTask()];
  const next = async (): Promise<void> => {
    const typed = await readPositive(amount[0]);
    return propose({ kind: 'repay', amount: typed === owed ? exactly : typed });
  };
  return (
    <Screen title={say('deed.repay.title')} onSubmit={() => void task.run(next)} actions={<><Problem cause={task.failure} /><Button>{say('continue')}</Button></>}>
      <Field label={say('field.amount')} kind="amount" held={amount} hint={say('deed.repay.meaning')} />
    </Screen>
  );
}
