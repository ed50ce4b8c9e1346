// What stands behind the user, and whom the user stands behind.

import type { VNode } from 'preact';
import { Amount, Button, List, Name, Note, Problem, Row, Screen } from '../parts/layout.js';
import { go } from '../parts/navigation.js';
import { useTask } from '../parts/tasks.js';
import { state } from '../wallet/state.js';
import type { Debt, Loan, Lock } from '../wallet/types.js';
import type { Key } from '../words/catalogue.js';
import { format, say } from '../words/say.js';
import { Moving, Repaying, propose } from './deeds.js';
import { Inviting, Lending } from './offers.js';
import { Pay } from './pay.js';

const joined = (...parts: (string | false | null)[]): string => parts.filter(Boolean).join(' · ');

const owing = ({ owed, overdue }: Debt): string =>
  joined(owed !== '0' && say('credit.owed', { amount: owed }), overdue !== '0' && say('credit.late', { amount: overdue }));

function rows(kind: Key, locks: (Lock | Loan)[]): VNode[] {
  return locks.map((lock, place) => {
    const only = 'onlyPayee' in lock && lock.onlyPayee && say('credit.onlyAt', { who: lock.onlyPayee });
    const detail = joined(say(kind), only, say('credit.until', { date: lock.ends }), 'owed' in lock && owing(lock));
    return <Row key={kind + place} title={<Name who={lock.who} />} detail={detail} end={format.money(lock.left)} />;
  });
}

export function Credit(): VNode {
  const [{ status, identity }, task] = [state.use(), useTask()];
  if (!status || !identity) return <Screen title={say('tab.credit')}><Note>{say('notice.firstSync')}</Note></Screen>;
  const { credit, toRegister } = status;
  const { membership } = credit;
  const notice = (to: string, isStaying: boolean): (() => void) | undefined => (isStaying ? () => void task.run(() => propose({ kind: 'notice', to })) : undefined);
  const behind = [
    ...(membership ? [membership] : []).map(({ who, limit, ends, isStaying }) => (
      <Row title={<Name who={who} />} detail={joined(say('credit.membership'), say('credit.until', { date: ends }), !isStaying && say('credit.leaving'))} end={format.money(limit)} onClick={notice(identity.address, isStaying)} />
    )),
    ...rows('credit.loan', credit.borrowed),
    ...rows('credit.reserve', credit.reserves),
  ];
  const backed = [
    ...rows('credit.loan', credit.lent),
    ...rows('credit.cover', credit.covers),
    ...credit.members.map((member) => (
      <Row title={<Name who={member.who} />} detail={joined(say('fact.member'), !member.isStaying && say('credit.leaving'), owing(member))} end={format.money(member.limit)} onClick={notice(member.who.address, member.isStaying)} />
    )),
  ];
  return (
    <Screen title={say('tab.credit')}>
      {credit.owed !== '0' && (
        <div class="card summary">
          <p class="quiet">{say('credit.youOwe')}</p>
          <Amount of={credit.owed} />
          {credit.overdue !== '0' && <Note>{say('credit.overdue', { amount: credit.overdue })}</Note>}
          <Button onClick={() => go(<Repaying owed={credit.owed} exactly={credit.owedExactly} />)}>{say('deed.repay.title')}</Button>
        </div>
      )}
      {toRegister > 0 && <Note>{say('credit.toRegister', { count: toRegister })}</Note>}
      <Problem cause={task.failure} />
      <List title={say('credit.behindYou')}>
        {behind}
        <Row title={say('credit.scan')} detail={say('credit.scanWhy')} onClick={() => go(<Pay title={say('credit.scan')} hint={say('credit.scanWhy')} />)} />
        <Row title={say('deed.reserve.title')} detail={say('credit.reserveWhy')} onClick={() => go(<Moving kind="reserve" />)} />
      </List>
      {credit.coveredBy.length > 0 && <List title={say('credit.coveredBy')}>{rows('credit.cover', credit.coveredBy)}</List>}
      <List title={say('credit.youBack')}>
        {backed}
        <Row title={say('sign.loanOut.title')} onClick={() => go(<Lending />)} />
        <Row title={say('deed.cover.title')} onClick={() => go(<Moving kind="cover" />)} />
        <Row title={say('sign.membershipOut.title')} onClick={() => go(<Inviting />)} />
        {backed.length > 0 && <Row title={say('deed.collect.title')} onClick={() => void task.run(() => propose({ kind: 'collect' }))} />}
      </List>
      {credit.covers.length > 0 && <p class="quiet">{say('credit.worstCase', { amount: credit.worstCase })}</p>}
    </Screen>
  );
}
