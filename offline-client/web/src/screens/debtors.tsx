// Who owes the desk what, and what it can do about one member.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Field, readAmount } from '../parts/fields.js';
import { Account, Amount, Button, Facts, List, Name, Problem, Row, Screen } from '../parts/layout.js';
import { go } from '../parts/navigation.js';
import { useLoaded, useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import type { Owes, Unpaid, Who } from '../wallet/types.js';
import { format, joined, say } from '../words/say.js';
import { propose } from './actions.js';
import { TakingCash } from './cash.js';
import { Naming } from './contacts.js';

const PAGE = 30;

/** `text` without its case, accents, apostrophes and spaces, which nobody types alike twice. */
const plain = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/[\p{M}\p{P}\p{Lm}\s]/gu, '')
    .toLowerCase();

/** A name matches anywhere. An address has every short run of letters in it, so it matches only at its ends. */
function matches({ name, address }: Who, search: string): boolean {
  const typed = search.trim();
  return plain(name ?? '').includes(plain(typed)) || address.startsWith(typed) || address.endsWith(typed);
}

function whenDue({ overdue, due: date }: Owes): string | false {
  if (date === null) return false;
  return overdue === '0' ? say('desk.firstDue', { date }) : say('credit.lateSince', { amount: overdue, date });
}

function Forgiving({ member: { who, owed } }: { member: Owes }): VNode {
  const amount = useState(format.editable(owed));
  const task = useTask();
  const next = async (): Promise<void> =>
    propose({ kind: 'forgive', to: who.address, amount: await readAmount(amount[0]) });
  return (
    <Screen
      title={say('action.forgive.title')}
      onSubmit={() => void task.run(next)}
      actions={
        <>
          <Problem cause={task.failure} />
          <Button>{say('continue')}</Button>
        </>
      }
    >
      <Field
        label={say('field.amount')}
        kind="amount"
        held={amount}
        hint={say('cause.member_owes', { who, amount: owed })}
      />
    </Screen>
  );
}

function Member({ shown }: { shown: Owes }): VNode {
  const [debtors, failure] = useLoaded(wallet.debtors);
  const task = useTask();
  const gone = { ...shown, owed: '0', overdue: '0', due: null, is_member: false, is_suspended: false };
  const member = debtors ? (debtors.people.find(({ who }) => who.address === shown.who.address) ?? gone) : shown;
  const { who, owed } = member;
  const action = (kind: 'suspend' | 'reinstate' | 'notice'): VNode => (
    <Row title={say(`action.${kind}.title`)} onClick={() => void task.run(() => propose({ kind, to: who.address }))} />
  );
  return (
    <Screen title={say('fact.member')}>
      <div class="card summary">
        <p class="quiet">{say('desk.owedInAll')}</p>
        <Amount of={owed} />
        <p class={member.overdue === '0' ? 'quiet' : 'state stop'}>{whenDue(member)}</p>
      </div>
      <Facts
        rows={[
          [say('fact.from'), <Account who={who} />],
          [say('fact.state'), standing(member)],
        ]}
      />
      <Problem cause={failure ?? task.failure} />
      <List>
        <Row title={say('action.cash_in.title')} onClick={() => go(<TakingCash member={who} />)} />
        {member.is_member && action(member.is_suspended ? 'reinstate' : 'suspend')}
        {owed !== '0' && <Row title={say('action.forgive.title')} onClick={() => go(<Forgiving member={member} />)} />}
        {member.is_member && action('notice')}
        {who.name === null && <Row title={say('contacts.add')} onClick={() => go(<Naming who={who} />)} />}
      </List>
    </Screen>
  );
}

const standing = (member: Owes): string | false =>
  member.is_member ? member.is_suspended && say('desk.suspended') : say('desk.noMember');

function row(member: Owes): VNode {
  const detail = joined(standing(member), whenDue(member));
  return (
    <Row
      key={member.who.address}
      title={<Name who={member.who} />}
      detail={detail && <span class={member.overdue === '0' ? undefined : 'state stop'}>{detail}</span>}
      end={member.owed !== '0' && format.column(member.owed)}
      onClick={() => go(<Member shown={member} />)}
    />
  );
}

const unpaidRow = ({ member, stall, amount }: Unpaid, place: number): VNode => (
  <Row
    key={place}
    title={<Name who={member} />}
    detail={say('desk.unpaidAt', { who: stall })}
    end={format.column(amount)}
  />
);

export function Debtors(): VNode {
  const [debtors, failure] = useLoaded(wallet.debtors);
  const search = useState('');
  const [most, setMost] = useState(PAGE);
  const found = debtors?.people.filter(({ who }) => matches(who, search[0])) ?? [];
  const unpaid =
    debtors?.unpaid.filter(({ member, stall }) => [member, stall].some((who) => matches(who, search[0]))) ?? [];
  const listed = found.slice(0, most);
  const owing = listed.filter(({ owed }) => owed !== '0');
  const others = listed.filter(({ owed }) => owed === '0');
  return (
    <Screen title={say('desk.owes')}>
      <Problem cause={failure} />
      {debtors && (
        <div class="card summary">
          <p class="quiet">{say('desk.owedInAll')}</p>
          <Amount of={debtors.owed} />
          {debtors.overdue !== '0' && <p class="state stop">{say('credit.late', { amount: debtors.overdue })}</p>}
          <small>{say('proof.asOf', { date: debtors.date })}</small>
        </div>
      )}
      {!!debtors?.people.length && <Field label={say('desk.search')} kind="search" held={search} />}
      {debtors && owing.length === 0 && (found.length === 0 || !search[0]) && (
        <p class="centred quiet" role="status">
          {say(search[0] ? 'activity.notFound' : 'desk.nobodyOwes')}
        </p>
      )}
      <List>{owing.map(row)}</List>
      {others.length > 0 && <List title={say('desk.others')}>{others.map(row)}</List>}
      {found.length > most && (
        <Button look="plain" onClick={() => setMost(most + 5 * PAGE)}>
          {say('activity.more')}
        </Button>
      )}
      {unpaid.length > 0 && <List title={say('desk.unpaid')}>{unpaid.map(unpaidRow)}</List>}
    </Screen>
  );
}
