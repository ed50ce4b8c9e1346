// Confirming what takes a connection, and waiting until it is final. Every screen here names the amount and the payee.

import type { ComponentChildren, VNode } from 'preact';
import { useKey } from '../parts/fields.js';
import { Account, Amount, Button, Facts, Note, Problem, Screen, Warnings } from '../parts/layout.js';
import { finish, go } from '../parts/navigation.js';
import { useTask } from '../parts/tasks.js';
import { begin, isRepeat, makeWay } from '../wallet/doing.js';
import { state, type Doing as Progress } from '../wallet/state.js';
import type { Deed, Lock, Spending, Who } from '../wallet/types.js';
import { DAY } from '../words/format.js';
import { format, say } from '../words/say.js';
import { Outcome } from './outcome.js';

type Fact = [string, ComponentChildren];

const party = (deed: Deed, who: Who | null): Fact => [say(deed.kind === 'send' ? 'fact.to' : 'fact.for'), who && <Account who={who} />];

/** Where the last deed stands, in a few words. */
function titleOf({ deed, actions, failure }: Progress): string {
  if (actions !== undefined) return say(actions > 0 ? `deed.${deed.kind}.done` : 'deed.nothing');
  return say(failure === undefined ? 'deed.underWay' : 'deed.unfinished');
}

/** The same, with what the deed is. */
export function describeDoing(doing: Progress): string {
  const { deed, who, actions } = doing;
  const what = [actions === undefined && say(`deed.${deed.kind}.title`), 'amount' in deed && format.money(deed.amount), who && say('deed.who', { who })];
  return [titleOf(doing), ...what].filter(Boolean).join(' · ');
}

/** The user may leave this. A notice then leads back to it. */
export function Doing(): VNode | null {
  const [{ doing, status }, [password, unlock], task] = [state.use(), useKey(), useTask()];
  if (!doing) return null;
  const { deed, who, reference } = doing;
  const close = (): void => {
    finish();
    state.set({ doing: undefined });
  };
  const what = <>{'amount' in deed && <Amount of={deed.amount} />}<Facts rows={[[say('fact.what'), say(`deed.${deed.kind}.title`)], party(deed, who)]} /></>;
  if (doing.actions !== undefined) return <Outcome title={titleOf(doing)} onDone={close}>{what}</Outcome>;
  if (doing.failure === undefined) return <Screen title={titleOf(doing)}>{what}<p role="status">{say('deed.underWayWhy')}</p></Screen>;
  const again = (): void => void task.run(() => unlock().then(() => begin(deed, who, reference)));
  const actions = <>{password}<Button isBusy={task.isBusy}>{say('boot.again')}</Button><Button look="plain" onClick={close}>{say('deed.leave')}</Button></>;
  return (
    <Screen title={titleOf(doing)} onSubmit={again} actions={actions}>
      {what}
      {status?.unconfirmed ? <Note>{say('error.unconfirmed')}</Note> : <Problem cause={doing.failure} />}
      <Problem cause={task.failure} />
    </Screen>
  );
}

/** How long a reserve or a cover will last. The chain has one end for all of it, so a top-up says what becomes of `running`. */
function term(days: number | null, running?: Lock): string {
  if (!running) return format.span((days ?? 0) * DAY);
  if (days === null) return say('deed.endStays', { date: running.ends });
  return say('deed.endMoves', { span: days * DAY, amount: running.left, date: running.ends });
}

function Confirming({ deed, spending, running }: { deed: Deed; spending: Spending; running?: Lock }): VNode {
  const [[password, unlock], task] = [useKey(), useTask()];
  const perform = async (): Promise<void> => {
    await unlock();
    begin(deed, spending.who, crypto.randomUUID());
    finish(<Doing />);
  };
  const actions = <>{password}<Problem cause={task.failure} /><Button isBusy={task.isBusy}>{say('confirm')}</Button></>;
  return (
    <Screen title={say(`deed.${deed.kind}.title`)} onSubmit={() => void task.run(perform)} actions={actions}>
      {'amount' in deed && <Amount of={deed.amount} />}
      <Warnings of={spending.warnings} />
      <Facts
        rows={[
          party(deed, spending.who),
          [say('field.term'), 'days' in deed && term(deed.days, running)],
          [say('fact.deposit'), 'days' in deed && !running && say('deed.depositIs', { amount: spending.deposit })],
          [say('fact.fees'), say('deed.fee')],
        ]}
      />
      <p class="quiet">{say(`deed.${deed.kind}.meaning`)}</p>
    </Screen>
  );
}

/** Shows `deed` for the user to confirm. It must name the address in `spending`, and not a contact. */
export function confirm(deed: Deed, spending: Spending, running?: Lock): void {
  if (isRepeat(deed)) return finish(<Doing />);
  makeWay();
  go(<Confirming deed={deed} spending={spending} running={running} />);
}
