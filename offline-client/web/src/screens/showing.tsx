// Handing over what has been signed, and what a payer can do if that is declined.

import type { VNode } from 'preact';
import { Code, MovingCode } from '../parts/code.js';
import { Amount, Button, List, Name, Note, Problem, Row, Screen } from '../parts/layout.js';
import { go, openTab, swap } from '../parts/navigation.js';
import { useLoaded, useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import type { Money, Who } from '../wallet/types.js';
import { say } from '../words/say.js';
import { Allowing } from './allowances.js';
import { Moving } from './actions.js';

const leave = (): void => openTab('activity');

/** What stands behind this wallet's vouchers, for a shop that has not synced since. */
function Proving(): VNode {
  const { status } = state.use();
  const [lines, failure] = useLoaded(wallet.ownProof);
  return (
    <Screen title={say('proof.title')}>
      <p class="centred quiet">{say('proof.hint')}</p>
      {lines && <MovingCode lines={lines} />}
      <Problem cause={failure} />
      {status && <p class="centred quiet">{say('proof.asOf', { date: status.snapshot_time })}</p>}
    </Screen>
  );
}

/** A payment that its payee has turned down. */
export function Declined({ id, to }: { id: string; to: Who | null }): VNode {
  const [terms, failure] = useLoaded(() => wallet.termsOf(id));
  const task = useTask();
  const undo = (): void => void task.run(() => wallet.setDeclined(id, false).then(leave));
  // The shop then judges the same voucher again, so it counts as spent once more.
  const prove = (): void => void task.run(() => wallet.setDeclined(id, false).then(() => swap(<Proving />)));
  const actions = (
    <>
      <Button look="plain" onClick={undo}>
        {say('declined.undo')}
      </Button>
      <Button onClick={leave}>{say('done')}</Button>
    </>
  );
  const isGuaranteed = terms?.guaranteed === terms?.amount;
  const needed = terms?.allowance_needed;
  return (
    <Screen title={say('state.declined')} actions={actions}>
      {terms && (
        <>
          <p>{say('declined.meaning', { amount: terms.amount, date: Date.parse(terms.expires) })}</p>
          <List title={say('declined.help')}>
            {terms.guaranteed !== '0' && (
              <Row title={say('proof.show')} detail={say('declined.proof')} onClick={prove} />
            )}
            {!isGuaranteed && terms.guaranteed_up_to !== '0' && (
              <Row title={say('declined.less', { amount: terms.guaranteed_up_to })} />
            )}
            {needed && (
              <Row
                title={say('action.allow.title')}
                detail={say('pay.allowanceNeeded', { amount: needed })}
                onClick={() => go(<Allowing shop={terms.payee} amount={needed} />)}
              />
            )}
            {!isGuaranteed && (
              <Row
                title={say('action.reserve.title')}
                detail={say('credit.reserveWhy')}
                onClick={() => go(<Moving kind="reserve" shop={to?.name ?? terms.payee} />)}
              />
            )}
            {!isGuaranteed && !needed && <Row title={say('declined.guarantor')} />}
          </List>
        </>
      )}
      <Problem cause={failure ?? task.failure} />
    </Screen>
  );
}

interface Signed {
  line: string;
  amount: Money;
  to: Who | null;
  isVoucher: boolean;
  /** Its id, if it is a payment that can still be declined. */
  payment?: string | null;
  note?: string;
  onDone?: () => void;
}

/** Something signed, for the other party to scan. */
export function Showing({ line, amount, to, isVoucher, payment, note, onDone = leave }: Signed): VNode {
  const task = useTask();
  const decline = async (id: string): Promise<void> => {
    await wallet.setDeclined(id, true);
    swap(<Declined id={id} to={to} />);
  };
  const actions = (
    <>
      {payment && (
        <div class="pair">
          <Button look="plain" onClick={() => void task.run(() => decline(payment))}>
            {say('declined.button')}
          </Button>
          <Button look="plain" onClick={() => go(<Proving />)}>
            {say('proof.show')}
          </Button>
        </div>
      )}
      <Button onClick={onDone}>{say('done')}</Button>
    </>
  );
  return (
    <Screen title={say(isVoucher ? 'pay.voucher' : 'pay.offer')} actions={actions} isSlow>
      <Amount of={amount} />
      {note ? <Note>{note}</Note> : <p class="centred quiet">{say(isVoucher ? 'pay.voucherHint' : 'pay.offerHint')}</p>}
      <Code text={line} />
      {to && (
        <p class="centred quiet">
          {say('fact.for')} <Name who={to} />
        </p>
      )}
      <Problem cause={task.failure} />
    </Screen>
  );
}
