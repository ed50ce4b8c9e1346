// Cash coming to the desk, and leaving it.

import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { AccountField, Field, Switch, readAmount } from '../parts/fields.js';
import { Button, List, Name, Problem, Row, Screen } from '../parts/layout.js';
import { useLoaded, useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import type { OnlineAction, PayOut, Who } from '../wallet/types.js';
import { format, say } from '../words/say.js';
import { propose } from './actions.js';
import { confirm } from './doing.js';

/** Shows `action`, whose party is as it was typed, for the user to confirm. From then on the party is an address. */
async function proposeTyped(action: Extract<OnlineAction, { to: string }>): Promise<void> {
  const spending = await wallet.checkAction(action);
  confirm({ ...action, to: spending.who?.address ?? action.to }, spending);
}

/** What the member that is `typed` owes, if that is known. */
async function debtOf(typed: string): Promise<string | undefined> {
  const { address } = await wallet.readParty(typed);
  const own = (await wallet.debtors()).people.find(({ who }) => who.address === address);
  return own && say('cause.member_owes', { who: own.who, amount: own.owed });
}

export function TakingCash({ member }: { member?: Who }): VNode {
  const from = useState(member?.name ?? member?.address ?? '');
  const amount = useState('');
  const buy = useState(false);
  const task = useTask();
  const [debt] = useLoaded(() => debtOf(from[0]), from[0]);
  const next = async (): Promise<void> =>
    proposeTyped({ kind: 'cash_in', to: from[0], amount: await readAmount(amount[0]), buy: buy[0] });
  return (
    <Screen
      title={say('action.cash_in.title')}
      onSubmit={() => void task.run(next)}
      actions={
        <>
          <Problem cause={task.failure} />
          <Button>{say('continue')}</Button>
        </>
      }
    >
      <AccountField label={say('fact.from')} held={from} />
      <Field label={say('field.amount')} kind="amount" held={amount} hint={debt} />
      <Switch label={say('desk.onlyBuy')} held={buy} />
    </Screen>
  );
}

/** A stall's side. Its desk is most likely whoever covers it, or else its own guarantor. */
export function CashingOut(): VNode {
  const credit = state.use().status?.credit;
  const likely = credit?.covered_by[0]?.who ?? credit?.membership?.who;
  const desk = useState(likely?.name ?? likely?.address ?? '');
  const amount = useState('');
  const task = useTask();
  const next = async (): Promise<void> =>
    proposeTyped({ kind: 'cash_out', to: desk[0], amount: await readAmount(amount[0]) });
  return (
    <Screen
      title={say('action.cash_out.title')}
      onSubmit={() => void task.run(next)}
      actions={
        <>
          <Problem cause={task.failure} />
          <Button>{say('continue')}</Button>
        </>
      }
    >
      <p class="quiet">{say('action.cash_out.meaning')}</p>
      <AccountField label={say('desk.title')} held={desk} />
      <Field
        label={say('field.amount')}
        kind="amount"
        held={amount}
        hint={credit && say('desk.youHave', { amount: credit.spendable })}
      />
    </Screen>
  );
}

/** The stalls that wait for cash. The list is never kept, since another phone may have paid one meanwhile. */
export function PayingOut(): VNode {
  const [stalls, setStalls] = useState<PayOut[] | undefined>(undefined);
  const looking = useTask();
  const choosing = useTask();
  const look = (): void => {
    setStalls(undefined);
    void looking.run(() => wallet.payOuts().then(setStalls));
  };
  useEffect(look, []);
  const row = ({ who, amount, date, is_proved: isProved }: PayOut): VNode => (
    <Row
      key={who.address + isProved}
      title={<Name who={who} />}
      detail={isProved ? say('desk.since', { date }) : say('desk.tooOld')}
      end={format.column(amount)}
      onClick={
        isProved ? () => void choosing.run(() => propose({ kind: 'hand_over', to: who.address, amount })) : undefined
      }
    />
  );
  const again = (
    <Button look="plain" isBusy={looking.isBusy} onClick={look}>
      {say('desk.lookAgain')}
    </Button>
  );
  return (
    <Screen title={say('action.hand_over.title')} actions={again}>
      <Problem cause={looking.failure ?? choosing.failure} />
      {stalls?.length === 0 && (
        <p class="centred quiet" role="status">
          {say('desk.noneWaiting')}
        </p>
      )}
      {!!stalls?.length && <List title={say('desk.waiting')}>{stalls.map(row)}</List>}
    </Screen>
  );
}
