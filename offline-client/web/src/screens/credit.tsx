// What stands behind the user, and whom the user stands behind.

import type { VNode } from 'preact';
import { List, Name, Note, Problem, Row, Screen } from '../parts/layout.js';
import { go } from '../parts/navigation.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import type { LoanView, LockView, MemberView, TotalView } from '../wallet/types.js';
import type { Key } from '../words/keys.js';
import { format, joined, say } from '../words/say.js';
import { Moving, propose } from './actions.js';
import { Places } from './allowances.js';
import { Card } from './card.js';
import { Desk } from './desk.js';
import { Inviting } from './inviting.js';
import { Lending } from './offers.js';
import { Debts, Waiting } from './owing.js';
import { Pay } from './pay.js';

const owing = ({ owed, overdue }: LoanView | MemberView): string =>
  joined(
    owed !== '0' && say('credit.owed', { amount: owed }),
    overdue !== '0' && say('credit.late', { amount: overdue }),
  );

const saved = ({ savings }: TotalView | MemberView): string | false =>
  savings !== '0' && say('credit.savings', { amount: savings });

function rows(kind: Key, locks: (LockView | LoanView)[]): VNode[] {
  return locks.map((lock, place) => {
    const only = 'only_payee' in lock && lock.only_payee && say('credit.onlyAt', { who: lock.only_payee });
    const detail = joined(say(kind), only, say('credit.until', { date: lock.ends }), 'owed' in lock && owing(lock));
    return (
      <Row
        key={kind + place}
        title={<Name who={lock.who} />}
        detail={detail}
        end={format.column(lock.left)}
        endLabel={say('credit.left')}
      />
    );
  });
}

export function Credit(): VNode {
  const { status, identity } = state.use();
  const task = useTask();
  if (!status || !identity)
    return <Screen title={say('tab.credit')}>{status === null && <Note>{say('notice.firstSync')}</Note>}</Screen>;
  const { credit } = status;
  const { membership } = credit;
  const notice = (to: string, isStaying: boolean): (() => void) | undefined =>
    isStaying ? () => void task.run(() => propose({ kind: 'notice', to })) : undefined;
  const behind = [
    ...(membership ? [membership] : []).map(({ who, limit, ends, is_staying: isStaying }) => (
      <Row
        title={<Name who={who} />}
        detail={joined(
          say('credit.membership'),
          say(credit.total ? 'credit.inAll' : 'credit.atEach', { amount: limit }),
          credit.total && saved(credit.total),
          say('credit.until', { date: ends }),
          !isStaying && say('credit.leaving'),
        )}
        end={format.column(limit)}
        endLabel={say('credit.limit')}
        onClick={notice(identity.address, isStaying)}
      />
    )),
    ...rows('credit.loan', credit.borrowed),
    ...rows('credit.reserve', credit.reserves),
  ];
  const backed = [
    ...rows('credit.loan', credit.lent),
    ...rows('credit.cover', credit.covers),
    ...credit.members.map((member) => (
      <Row
        title={<Name who={member.who} />}
        detail={joined(
          say('fact.member'),
          say(member.has_total ? 'credit.inAll' : 'credit.atEach', { amount: member.limit }),
          saved(member),
          !member.is_staying && say('credit.leaving'),
          owing(member),
        )}
        end={format.column(member.limit)}
        endLabel={say('credit.limit')}
        onClick={notice(member.who.address, member.is_staying)}
      />
    )),
  ];
  const desk = <Row title={say('desk.title')} detail={say('desk.why')} onClick={() => go(<Desk />)} />;
  const hasDesk = credit.covers.length > 0 || credit.members.length > 0;
  return (
    <Screen title={say('tab.credit')}>
      {hasDesk && <List>{desk}</List>}
      <Debts credit={credit} />
      <Problem cause={task.failure} />
      {(credit.total || credit.places.length > 0) && <Places places={credit.places} total={credit.total} />}
      <Waiting credit={credit} />
      <List title={say('credit.behindYou')}>
        <Row title={say('credit.own')} end={format.column(credit.spendable)} endLabel={say('credit.left')} />
        {behind}
        {!membership && (
          <Row
            title={say('sign.membershipIn.title')}
            detail={say('card.joinWhy')}
            onClick={() => go(<Card isJoining />)}
          />
        )}
        <Row
          title={say('credit.scan')}
          detail={say('credit.scanWhy')}
          onClick={() => go(<Pay title={say('credit.scan')} hint={say('credit.scanWhy')} />)}
        />
        <Row
          title={say('action.reserve.title')}
          detail={say('credit.reserveWhy')}
          onClick={() => go(<Moving kind="reserve" />)}
        />
      </List>
      {credit.covered_by.length > 0 && (
        <List title={say('credit.coveredBy')}>{rows('credit.cover', credit.covered_by)}</List>
      )}
      <List title={say('credit.youBack')}>
        {backed}
        {credit.may_lack_loans && (
          <Row
            title={say(task.isBusy ? 'working' : 'credit.findLoans')}
            detail={say('credit.findLoansWhy')}
            onClick={() => void task.run(wallet.findBorrowers)}
          />
        )}
        <Row title={say('sign.loanOut.title')} onClick={() => go(<Lending />)} />
        <Row title={say('action.cover.title')} onClick={() => go(<Moving kind="cover" />)} />
        <Row title={say('sign.membershipOut.title')} onClick={() => go(<Inviting />)} />
        {!hasDesk && desk}
        {backed.length > 0 && (
          <Row title={say('action.collect.title')} onClick={() => void task.run(() => propose({ kind: 'collect' }))} />
        )}
      </List>
      {credit.covers.length > 0 && <p class="quiet">{say('credit.worstCase', { amount: credit.worst_case })}</p>}
    </Screen>
  );
}
