// Inviting a member, which takes no connection.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { AccountField, Choice, Field, Term, USUAL_TERM, readAmount, readOptionalAmount } from '../parts/fields.js';
import { Account, Button, Facts, Note, Problem, Screen } from '../parts/layout.js';
import { go } from '../parts/navigation.js';
import { Scanner } from '../parts/scanner.js';
import { useTask } from '../parts/tasks.js';
import { recallJson, remember } from '../platform/files.js';
import * as wallet from '../wallet/calls.js';
import type { InvitationTerms, Newcomer } from '../wallet/types.js';
import { ScreenError } from '../words/explain.js';
import { DAY } from '../words/format.js';
import { format, say } from '../words/say.js';
import { Reviewing } from './pay.js';

const DAYS_OFFLINE = [1, 3, 7, 14, 30];
const USUAL_DAYS_OFFLINE = 7;
const FEE_PERCENTS = [0, 1, 2, 3, 4, 5, 10];

/** The form starts with the terms of the last invitation. A `newcomer` becomes a contact. */
export function Inviting({ newcomer, onDone }: { newcomer?: Newcomer; onDone?: () => void }): VNode {
  const [last] = useState(() => recallJson<InvitationTerms>('last terms'));
  const known = newcomer?.who.name;
  const to = useState(newcomer?.who.address ?? '');
  const name = useState(known ?? newcomer?.own_name ?? '');
  const total = useState(format.editable(last?.total ?? ''));
  const savings = useState(format.editable(last?.savings ?? ''));
  const days = useState(last?.days ?? USUAL_TERM);
  const offline = useState(last?.days_offline ?? USUAL_DAYS_OFFLINE);
  const fee = useState(last?.fee_percent ?? 0);
  const task = useTask();
  const next = async (): Promise<void> => {
    const terms = {
      total: await readAmount(total[0]),
      savings: await readOptionalAmount(savings[0]),
      days: days[0],
      days_offline: offline[0],
      fee_percent: fee[0],
    };
    if (newcomer && !name[0].trim()) throw new ScreenError('cause.empty_name');
    if (newcomer && name[0] !== known) await wallet.nameMember(to[0], name[0]);
    const reviewed = await wallet.reviewInvitation(to[0], terms);
    const keepTerms = (): void => remember('last terms', JSON.stringify(terms));
    go(<Reviewing reviewed={reviewed} onSigned={keepTerms} onDone={onDone} />);
  };
  return (
    <Screen
      title={say('sign.membershipOut.title')}
      onSubmit={() => void task.run(next)}
      actions={
        <>
          <Problem cause={task.failure} />
          <Button>{say('continue')}</Button>
        </>
      }
    >
      {known && <Note>{say('cause.named_already', { who: newcomer.who })}</Note>}
      {newcomer ? (
        <>
          <Field label={say('contacts.name')} held={name} />
          <Facts rows={[[say('contacts.address'), <Account who={{ ...newcomer.who, name: null }} />]]} />
        </>
      ) : (
        <AccountField label={say('fact.member')} held={to} />
      )}
      <Field label={say('member.total')} kind="amount" held={total} hint={say('member.totalHint')} />
      <Field label={say('member.savings')} kind="amount" held={savings} hint={say('member.savingsHint')} />
      <Term held={days} />
      <Choice
        label={say('member.fee')}
        held={fee}
        options={FEE_PERCENTS.map((percent) => [percent, format.rate(percent / 100)])}
      />
      <Choice
        label={say('member.offline')}
        held={offline}
        options={DAYS_OFFLINE.map((count) => [count, say('member.offlineIs', { span: count * DAY })])}
      />
      <p class="quiet">{say('member.offlineHint')}</p>
    </Screen>
  );
}

/** Scans a newcomer's code, and invites it. */
export function Enrolling({ onDone }: { onDone: () => void }): VNode {
  const read = async (text: string): Promise<void> =>
    go(<Inviting newcomer={await wallet.readCard(text.trim())} onDone={onDone} />);
  return (
    <Screen title={say('desk.enrol')}>
      <Scanner hint={say('desk.enrolHint')} onText={read} />
    </Screen>
  );
}
