// What takes a connection: filling it in, confirming it, and waiting until it is final.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { AccountField, Field, Term, readAmount, useKey } from '../parts/fields.js';
import { Account, Amount, Button, Facts, Note, Problem, Screen, Warnings } from '../parts/layout.js';
import { finish, go } from '../parts/navigation.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import { state, type State } from '../wallet/state.js';
import type { Deed, Money, Spending } from '../wallet/types.js';
import { DAY } from '../words/format.js';
import { Slip, format, say } from '../words/say.js';
import { Outcome } from './outcome.js';

/** A retry keeps its `reference`, so the wallet finishes the deed and never does it twice. */
function begin(deed: Deed, reference: string): void {
  state.set({ doing: { deed, reference } });
  wallet.perform(deed, reference).then(
    ({ actions = 0 }) => state.set({ doing: { deed, reference, actions } }),
    (failure: unknown) => state.set({ doing: { deed, reference, failure } }),
  );
}

/** Where the last deed stands, in a few words. */
export function doingTitle({ deed, actions, failure }: NonNullable<State['doing']>): string {
  if (actions !== undefined) return say(actions > 0 ? `deed.${deed.kind}.done` : 'deed.nothing');
  return say(failure === undefined ? 'deed.underWay' : 'deed.unfinished');
}

/** The user may leave this. A notice then leads back to it. */
export function Doing(): VNode | null {
  const [{ doing, status }, [password, unlock], task] = [state.use(), useKey(), useTask()];
  if (!doing) return null;
  const close = (): void => {
    finish();
    state.set({ doing: undefined });
  };
  if (doing.actions !== undefined) return <Outcome title={doingTitle(doing)} onDone={close} />;
  if (doing.failure === undefined) return <Screen title={doingTitle(doing)}><p role="status">{say('deed.underWayWhy')}</p></Screen>;
  const again = (): void => void task.run(() => unlock().then(() => begin(doing.deed, doing.reference)));
  const actions = <>{password}<Button isBusy={task.isBusy}>{say('boot.again')}</Button><Button look="plain" onClick={close}>{say('done')}</Button></>;
  return (
    <Screen title={doingTitle(doing)} onSubmit={again} actions={actions}>
      {status?.unconfirmed ? <Note>{say('error.unconfirmed')}</Note> : <Problem cause={doing.failure} />}
      <Problem cause={task.failure} />
    </Screen>
  );
}

function Confirming({ deed, spending }: { deed: Deed; spending: Spending }): VNode {
  const [[password, unlock], task] = [useKey(), useTask()];
  const perform = async (): Promise<void> => {
    await unlock();
    begin(deed, crypto.randomUUID());
    finish(<Doing />);
  };
  const actions = <>{password}<Problem cause={task.failure} /><Button isBusy={task.isBusy}>{say('confirm')}</Button></>;
  return (
    <Screen title={say(`deed.${deed.kind}.title`)} onSubmit={() => void task.run(perform)} actions={actions}>
      {'amount' in deed && <Amount of={deed.amount} />}
      <Warnings of={spending.warnings} />
      <Facts
        rows={[
          [say(deed.kind === 'send' ? 'fact.to' : 'fact.for'), spending.who && <Account who={spending.who} />],
          [say('field.term'), 'days' in deed && format.span(deed.days * DAY)],
          [say('fact.deposit'), 'days' in deed && say('deed.depositIs', { amount: spending.deposit })],
          [say('fact.fees'), say('deed.fee')],
        ]}
      />
      <p class="quiet">{say(`deed.${deed.kind}.meaning`)}</p>
    </Screen>
  );
}

/** Shows `deed` for the user to confirm. A contact's name in it is replaced by the address that is shown. */
export async function confirm(deed: Deed): Promise<void> {
  const { doing, status } = state.value;
  if (doing) return finish(<Doing />);
  if (status?.unconfirmed) throw new Slip('notice.unconfirmed');
  const spending = await wallet.checkSpending('to' in deed ? deed.to : null, 'amount' in deed ? deed.amount : '0');
  go(<Confirming deed={'to' in deed && spending.who ? { ...deed, to: spending.who.address } : deed} spending={spending} />);
}

async function readPositive(text: string): Promise<Money> {
  const amount = await readAmount(text);
  return amount === '0' ? Promise.reject(new Slip('error.zero')) : amount;
}

export function Moving({ kind }: { kind: 'send' | 'reserve' | 'cover' }): VNode {
  const [to, amount, days, task] = [useState(''), useState(''), useState(90), useTask()];
  const next = async (): Promise<void> => {
    const shared = { to: to[0], amount: await readPositive(amount[0]) };
    return confirm(kind === 'send' ? { kind, ...shared } : { kind, ...shared, days: days[0] });
  };
  return (
    <Screen title={say(`deed.${kind}.title`)} onSubmit={() => void task.run(next)} actions={<><Problem cause={task.failure} /><Button>{say('continue')}</Button></>}>
      <p class="quiet">{say(`deed.${kind}.meaning`)}</p>
      <AccountField label={say(kind === 'send' ? 'fact.to' : 'field.shop')} held={to} />
      <Field label={say('field.amount')} kind="amount" held={amount} />
      {kind !== 'send' && <Term held={days} />}
    </Screen>
  );
}

/** `owed` is rounded up, and stands for `exactly`. */
export function Repaying({ owed, exactly }: { owed: Money; exactly: Money }): VNode {
  const [amount, task] = [useState(format.editable(owed)), useTask()];
  const next = async (): Promise<void> => {
    const typed = await readPositive(amount[0]);
    return confirm({ kind: 'repay', amount: typed === owed ? exactly : typed });
  };
  return (
    <Screen title={say('deed.repay.title')} onSubmit={() => void task.run(next)} actions={<><Problem cause={task.failure} /><Button>{say('continue')}</Button></>}>
      <Field label={say('field.amount')} kind="amount" held={amount} hint={say('deed.repay.meaning')} />
    </Screen>
  );
}
