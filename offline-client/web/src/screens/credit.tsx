// What stands behind the user, and whom the user stands behind.

import type { VNode } from 'preact';
import { Amount, Button, List, Name, Note, Problem, Row, Screen } from '../parts/layout.js';
import { go } from '../parts/navigation.js';
import { useTask } from '../parts/tasks.js';
import { state } from '../wallet/state.js';
import type { LoanView, LockView, MemberView, TotalView } from '../wallet/types.js';
import type { Key } from '../words/keys.js';
import { format, joined, say } from '../words/say.js';
import { Moving, Repaying, propose } from './actions.js';
import { Allowances } from './allowances.js';
import { Inviting, Lending } from './offers.js';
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
    return <Row key={kind + place} title={<Name who={lock.who} />} detail={detail} end={format.money(lock.left)} />;
  });
}

export function Credit(): VNode {
  const { status, identity } = state.use();
  const task = useTask();
  if (!status || !identity)
    return (
      <Screen title={say('tab.credit')}>
        <Note>{say('notice.firstSync')}</Note>
      </Screen>
    );
  const { credit, to_register: toRegister } = status;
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
        end={format.money(limit)}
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
        end={format.money(member.limit)}
        onClick={notice(member.who.address, member.is_staying)}
      />
    )),
  ];
  return (
    <Screen title={say('tab.credit')}>
      {credit.owed !== '0' && (
        <div class="card summary">
          <p class="quiet">{say('credit.youOwe')}</p>
          <Amount of={credit.owed} />
          {credit.overdue !== '0' && <Note>{say('credit.overdue', { amount: credit.overdue })}</Note>}
          <Button onClick={() => go(<Repaying owed={credit.owed} exactly={credit.owed_exactly} />)}>
            {say('action.repay.title')}
          </Button>
        </div>
      )}
      {toRegister > 0 && <Note>{say('credit.toRegister', { count: toRegister })}</Note>}
      <Problem cause={task.failure} />
      {credit.total && <Allowances total={credit.total} />}
      <List title={say('credit.behindYou')}>
        {behind}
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
        <Row title={say('sign.loanOut.title')} onClick={() => go(<Lending />)} />
        <Row title={say('action.cover.title')} onClick={() => go(<Moving kind="cover" />)} />
        <Row title={say('sign.membershipOut.title')} onClick={() => go(<Inviting />)} />
        {backed.length > 0 && (
          <Row title={say('action.collect.title')} onClick={() => void task.run(() => propose({ kind: 'collect' }))} />
        )}
      </List>
      {credit.covers.length > 0 && <p class="quiet">{say('credit.worstCase', { amount: credit.worst_case })}</p>}
    </Screen>
  );
}
