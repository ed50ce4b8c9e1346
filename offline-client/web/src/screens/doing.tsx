// Confirming what takes a connection, and waiting until it is final. Every screen here names the amount and the payee.

import type { ComponentChildren, VNode } from 'preact';
import { useContext, useLayoutEffect, useState } from 'preact/hooks';
import { Account, Amount, Button, Facts, Note, Problem, Screen, Warnings } from '../parts/layout.js';
import { InSight, finish, go, swap } from '../parts/navigation.js';
import { useKey } from '../parts/passwords.js';
import { useIsPageSeen, useTask } from '../parts/tasks.js';
import { begin, catchUp, forget, isPayOut, isRepeat, makeWay, movesCash, noteTold } from '../wallet/doing.js';
import { state, type Doing as Progress } from '../wallet/state.js';
import type { CashIn, LockView, Money, OnlineAction, Spending, Who } from '../wallet/types.js';
import { DAY } from '../words/format.js';
import { format, say } from '../words/say.js';
import { Repaying } from './actions.js';
import { Desk } from './desk.js';
import { Outcome } from './outcome.js';

type Fact = [string, ComponentChildren];

/** The user goes back to the desk after these. */
const AT_THE_DESK: OnlineAction['kind'][] = ['cash_in', 'hand_over', 'forgive', 'suspend', 'reinstate'];

const party = ({ kind }: OnlineAction, who: Who | null): Fact => [
  say(['send', 'cash_out', 'hand_over'].includes(kind) ? 'fact.to' : kind === 'cash_in' ? 'fact.from' : 'fact.for'),
  who && <Account who={who} />,
];

/** Where the last action stands, in a few words. */
function titleOf({ action, done, failure }: Progress): string {
  if (done) return say(done.transactions > 0 ? `action.${action.kind}.done` : 'action.nothing');
  return say(failure === undefined ? 'action.underWay' : 'action.unfinished');
}

/** What the action is for. A collection knows that only once it is done. */
function amountOf({ action, done }: Progress): Money | undefined {
  if ('amount' in action) return action.amount;
  return action.kind === 'collect' && done?.transactions ? done.collected : undefined;
}

/** Where the last action stands, and what it is. */
export function describeDoing(doing: Progress): string {
  const { action, who, done } = doing;
  const amount = amountOf(doing);
  const what = [
    !done && say(`action.${action.kind}.title`),
    amount && format.money(amount),
    who && say('action.who', { who }),
  ];
  return [titleOf(doing), ...what].filter(Boolean).join(' · ');
}

/** The word to hand over cash. Whoever comes back to it, in whatever way, is told that it has been given. */
function PayOutWord({ toldAt }: { toldAt?: number }): VNode {
  const [earlier] = useState(toldAt);
  const isSeen = [useContext(InSight), useIsPageSeen()].every(Boolean);
  useLayoutEffect(() => void (isSeen && noteTold()), [isSeen]);
  return earlier === undefined ? (
    <p class="centred loud">{say('desk.handOverNow')}</p>
  ) : (
    <Note>{say('desk.toldAlready', { date: earlier })}</Note>
  );
}

/** What becomes of the cash, now that the action is final. */
function CashWord({ doing }: { doing: Progress }): VNode | null {
  if (isPayOut(doing)) return <PayOutWord toldAt={doing.toldAt} />;
  if (!movesCash(doing.action) || !doing.done?.transactions) return null;
  return <p class="centred">{say(doing.action.kind === 'cash_in' ? 'desk.intoBox' : 'desk.askForCash')}</p>;
}

/** The user may leave this. A notice then leads back to it. */
export function Doing(): VNode | null {
  const { doing, status } = state.use();
  const [password, unlock] = useKey();
  const task = useTask();
  if (!doing) return null;
  const { action, who, reference } = doing;
  const close = (): void => {
    finish(AT_THE_DESK.includes(action.kind) ? <Desk /> : undefined);
    forget();
  };
  const hold = movesCash(action) && <Note>{say('action.holdCash')}</Note>;
  const amount = amountOf(doing);
  const what = (
    <>
      {amount && <Amount of={amount} />}
      <Facts rows={[[say('fact.what'), say(`action.${action.kind}.title`)], party(action, who)]} />
    </>
  );
  if (doing.done)
    return (
      <Outcome title={titleOf(doing)} onDone={close}>
        <CashWord doing={doing} />
        {what}
      </Outcome>
    );
  if (doing.failure === undefined)
    return (
      <Screen title={titleOf(doing)}>
        {what}
        {hold}
        <p role="status">{say('action.underWayWhy')}</p>
      </Screen>
    );
  const again = (): void => void task.run(() => unlock().then(() => begin(action, who, reference)));
  const leave = async (): Promise<void> => {
    await catchUp();
    if (state.value.doing === doing) close();
  };
  // Cash that may yet be booked is not forgotten, or nobody would be told when it is.
  const mayLeave = !(movesCash(action) && status?.unconfirmed);
  const actions = (
    <>
      {password}
      <Button isBusy={task.isBusy}>{say('boot.again')}</Button>
      {mayLeave && (
        <Button look="plain" onClick={() => void task.run(leave)}>
          {say('action.leave')}
        </Button>
      )}
    </>
  );
  return (
    <Screen title={titleOf(doing)} onSubmit={again} actions={actions}>
      {what}
      {hold}
      {status?.unconfirmed ? <Note>{say('cause.unconfirmed')}</Note> : <Problem cause={doing.failure} />}
      <Problem cause={task.failure} />
    </Screen>
  );
}

/** How long a reserve or a cover will last. The chain has one end for all of it, so a top-up says what becomes of `running`. */
function term(days: number | null, running?: LockView): string {
  if (!running) return format.span((days ?? 0) * DAY);
  if (days === null) return say('action.endStays', { date: running.ends });
  return say('action.endMoves', { span: days * DAY, amount: running.left, date: running.ends });
}

function partsOf(cash: CashIn): Fact[] {
  const unlessNothing = (amount: Money): string | false => amount !== '0' && format.money(amount);
  return [
    [say('desk.repays'), unlessNothing(cash.repays)],
    [say('desk.buys'), unlessNothing(cash.buys)],
    [say('desk.rounding'), unlessNothing(cash.rounding)],
    [say('desk.stillOwes'), format.money(cash.still_owes)],
  ];
}

function RepayInstead({ amount }: { amount: Money }): VNode | null {
  const credit = state.use().status?.credit;
  if (!credit) return null;
  return (
    <Button
      look="plain"
      onClick={() => swap(<Repaying owed={credit.owed} exactly={credit.owed_exactly} offered={amount} />)}
    >
      {say('action.repayInstead')}
    </Button>
  );
}

function Confirming({
  action,
  spending,
  running,
}: {
  action: OnlineAction;
  spending: Spending;
  running?: LockView;
}): VNode {
  const [password, unlock] = useKey();
  const task = useTask();
  const perform = async (): Promise<void> => {
    await unlock();
    begin(action, spending.who, crypto.randomUUID());
    finish(<Doing />);
  };
  const actions = (
    <>
      {password}
      <Problem cause={task.failure} />
      <Button isBusy={task.isBusy}>{say('confirm')}</Button>
    </>
  );
  return (
    <Screen title={say(`action.${action.kind}.title`)} onSubmit={() => void task.run(perform)} actions={actions}>
      {'amount' in action && <Amount of={action.amount} />}
      <Warnings of={spending.warnings} />
      {action.kind === 'send' && spending.warnings.some(({ code }) => code === 'owes_payee') && (
        <RepayInstead amount={action.amount} />
      )}
      <Facts
        rows={[
          party(action, spending.who),
          ...(spending.cash_in ? partsOf(spending.cash_in) : []),
          [say('field.term'), 'days' in action && term(action.days, running)],
          [say('fact.deposit'), 'days' in action && !running && say('action.depositIs', { amount: spending.deposit })],
          [say('fact.fees'), say(action.kind === 'allow' ? 'action.noFee' : 'action.fee')],
        ]}
      />
      {spending.cash_in && <p class="quiet">{say('desk.asOfSync')}</p>}
      <p class="quiet">{say(`action.${action.kind}.meaning`)}</p>
    </Screen>
  );
}

/** Shows `action` for the user to confirm. It must name the address in `spending`, and not a contact. */
export function confirm(action: OnlineAction, spending: Spending, running?: LockView): void {
  if (isRepeat(action)) return finish(<Doing />);
  makeWay();
  go(<Confirming action={action} spending={spending} running={running} />);
}
