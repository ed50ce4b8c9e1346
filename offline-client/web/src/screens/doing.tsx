// Confirming what takes a connection, and waiting until it is final. Every screen here names the amount and the payee.

import type { ComponentChildren, VNode } from 'preact';
import { useKey } from '../parts/fields.js';
import { Account, Amount, Button, Facts, Note, Problem, Screen, Warnings } from '../parts/layout.js';
import { finish, go } from '../parts/navigation.js';
import { useTask } from '../parts/tasks.js';
import { begin, isRepeat, makeWay } from '../wallet/doing.js';
import { state, type Doing as Progress } from '../wallet/state.js';
import type { LockView, OnlineAction, Spending, Who } from '../wallet/types.js';
import { DAY } from '../words/format.js';
import { format, say } from '../words/say.js';
import { Outcome } from './outcome.js';

type Fact = [string, ComponentChildren];

const party = (action: OnlineAction, who: Who | null): Fact => [
  say(action.kind === 'send' ? 'fact.to' : 'fact.for'),
  who && <Account who={who} />,
];

/** Where the last action stands, in a few words. */
function titleOf({ action, transactions, failure }: Progress): string {
  if (transactions !== undefined) return say(transactions > 0 ? `action.${action.kind}.done` : 'action.nothing');
  return say(failure === undefined ? 'action.underWay' : 'action.unfinished');
}

/** Where the last action stands, and what it is. */
export function describeDoing(doing: Progress): string {
  const { action, who, transactions } = doing;
  const what = [
    transactions === undefined && say(`action.${action.kind}.title`),
    'amount' in action && format.money(action.amount),
    who && say('action.who', { who }),
  ];
  return [titleOf(doing), ...what].filter(Boolean).join(' · ');
}

/** The user may leave this. A notice then leads back to it. */
export function Doing(): VNode | null {
  const { doing, status } = state.use();
  const [password, unlock] = useKey();
  const task = useTask();
  if (!doing) return null;
  const { action, who, reference } = doing;
  const close = (): void => {
    finish();
    state.set({ doing: undefined });
  };
  const what = (
    <>
      {'amount' in action && <Amount of={action.amount} />}
      <Facts rows={[[say('fact.what'), say(`action.${action.kind}.title`)], party(action, who)]} />
    </>
  );
  if (doing.transactions !== undefined)
    return (
      <Outcome title={titleOf(doing)} onDone={close}>
        {what}
      </Outcome>
    );
  if (doing.failure === undefined)
    return (
      <Screen title={titleOf(doing)}>
        {what}
        <p role="status">{say('action.underWayWhy')}</p>
      </Screen>
    );
  const again = (): void => void task.run(() => unlock().then(() => begin(action, who, reference)));
  const actions = (
    <>
      {password}
      <Button isBusy={task.isBusy}>{say('boot.again')}</Button>
      <Button look="plain" onClick={close}>
        {say('action.leave')}
      </Button>
    </>
  );
  return (
    <Screen title={titleOf(doing)} onSubmit={again} actions={actions}>
      {what}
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
      <Facts
        rows={[
          party(action, spending.who),
          [say('field.term'), 'days' in action && term(action.days, running)],
          [say('fact.deposit'), 'days' in action && !running && say('action.depositIs', { amount: spending.deposit })],
          [say('fact.fees'), say(action.kind === 'allow' ? 'action.noFee' : 'action.fee')],
        ]}
      />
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
