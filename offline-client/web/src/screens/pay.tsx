// Scanning a request, a loan offer or an invitation, seeing what it asks, and signing it.

import type { VNode } from 'preact';
import { Account, Amount, Button, Facts, List, Note, Problem, Row, Screen, Warnings } from '../parts/layout.js';
import { finish, go, navigation } from '../parts/navigation.js';
import { useKey } from '../parts/passwords.js';
import { Scanner } from '../parts/scanner.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import { syncSoon } from '../wallet/syncing.js';
import type { LoanReview, MembershipReview, PaymentReview, Reviewed } from '../wallet/types.js';
import { format, say } from '../words/say.js';
import { Allowing } from './allowances.js';
import { Outcome } from './outcome.js';
import { Showing } from './showing.js';

function Voucher({ review }: { review: PaymentReview }): VNode {
  const needed = review.terms.allowance_needed;
  const guaranteed =
    review.guaranteed === review.terms.amount
      ? 'pay.allGuaranteed'
      : review.guaranteed === '0'
        ? 'pay.noneGuaranteed'
        : 'pay.partGuaranteed';
  return (
    <>
      {review.refunds && <Note tone="good">{say('refund.of', { ...review.refunds })}</Note>}
      <Facts
        rows={[
          [say('fact.to'), <Account who={review.other} />],
          [say('pay.theirNote'), review.memo && <bdi>{review.memo}</bdi>],
          [say('verdict.guaranteed'), say(guaranteed, { amount: review.guaranteed })],
          [say('fact.validUntil'), format.date(Date.parse(review.terms.expires))],
        ]}
      />
      {needed && (
        <List>
          <Row
            title={say('action.allow.title')}
            detail={say('pay.allowanceNeeded', { amount: needed })}
            onClick={() => go(<Allowing shop={review.other.address} amount={needed} />)}
          />
        </List>
      )}
    </>
  );
}

function Loan({ review }: { review: LoanReview }): VNode {
  return (
    <Facts
      rows={[
        [say(review.is_mine ? 'fact.borrower' : 'fact.lender'), <Account who={review.other} />],
        [say('fact.mostLost'), review.is_mine && format.money(review.terms.max_loss)],
        [say('field.term'), format.span(review.term)],
        [say('fact.starts'), review.starts && format.date(review.starts)],
        [say('loan.onlyPayee'), review.only_payee ? <Account who={review.only_payee} /> : say('loan.anyone')],
        [
          say('loan.interest'),
          say('loan.interestIs', { amount: review.terms.interest, rate: review.terms.yearly_rate }),
        ],
        [say('fact.repayWithin'), format.span(review.repay_within)],
        [say('fact.fees'), say('loan.feesAre', { amount: review.terms.opening_fee, other: review.terms.closing_fee })],
        [say('fact.deposit'), say('loan.depositIs', { amount: review.deposit })],
        [say('fact.openBy'), format.date(review.open_by)],
      ]}
    />
  );
}

function Membership({ review }: { review: MembershipReview }): VNode {
  const { savings, allowances, worst_case: worst } = review.terms;
  const first = allowances.map(({ payee, amount }) => (
    <div key={payee}>{say('member.allowanceIs', { amount, who: { address: payee, name: null } })}</div>
  ));
  return (
    <Facts
      rows={[
        [say(review.is_mine ? 'fact.member' : 'fact.guarantor'), <Account who={review.other} />],
        [say('fact.mostLost'), review.is_mine && say('member.mostLostIs', { amount: worst.one_member })],
        [say('member.savings'), savings !== '0' && say('member.savingsAre', { amount: savings })],
        [say('member.allowances'), first.length > 0 && first],
        [say('field.term'), format.span(review.term)],
        [say('fact.notice'), format.span(review.notice)],
        [say('fact.fees'), say('member.feeIs', { rate: review.fee })],
        [say('fact.repayWithin'), format.span(review.repay_within)],
        [say('fact.deposit'), review.is_mine && say('action.depositIs', { amount: review.deposit })],
        [say('fact.openBy'), format.date(review.open_by)],
      ]}
    />
  );
}

interface Signing {
  reviewed: Reviewed;
  onSigned?: () => void;
  /** Where to go once the other party has scanned what was signed. */
  onDone?: () => void;
}

export function Reviewing({
  reviewed: { number, review, is_small: isSmall, sync_every: syncEvery },
  onSigned,
  onDone,
}: Signing): VNode {
  const [password, unlock] = useKey(isSmall);
  const task = useTask();
  const what =
    review.kind === 'voucher'
      ? review.refunds
        ? 'refund'
        : 'voucher'
      : (`${review.kind}${review.is_mine ? 'Out' : 'In'}` as const);
  const { other } = review;
  const amount = review.kind === 'membership' ? review.terms.limit : review.terms.amount;
  if (review.kind === 'voucher' && review.refunds && review.given) {
    return (
      <Showing
        line={review.given.line}
        amount={amount}
        to={other}
        isVoucher
        note={say('refund.given', { date: review.given.date })}
      />
    );
  }
  const sign = async (): Promise<void> => {
    await unlock();
    const line = await wallet.sign(number);
    onSigned?.();
    if (!line) syncSoon();
    // Going back from here must not land on the camera, which still sees the code that was just answered.
    navigation.set({ tab: review.kind === 'voucher' ? 'activity' : 'credit' });
    const payment = what === 'voucher' ? review.terms.id : null;
    if (line)
      return finish(
        <Showing
          line={line}
          amount={amount}
          to={other}
          isVoucher={review.kind === 'voucher'}
          payment={payment}
          onDone={onDone}
        />,
      );
    const facts = (
      <Facts
        rows={[
          [say('fact.what'), say(`sign.${what}.title`)],
          [say('fact.from'), <Account who={other} />],
        ]}
      />
    );
    finish(
      <Outcome title={say('pay.signed')} text={say('pay.signedWhy')}>
        <Amount of={amount} />
        {facts}
      </Outcome>,
    );
  };
  const hasLimit = review.kind === 'membership' && review.terms.total === null;
  const meaning = <p class="quiet">{say(hasLimit ? 'member.limitMeaning' : `sign.${what}.meaning`)}</p>;
  const actions = (
    <>
      {password}
      <Problem cause={task.failure} />
      <Button isBusy={task.isBusy}>{say(`sign.${what}.button`, { amount })}</Button>
    </>
  );
  return (
    <Screen title={say(`sign.${what}.title`)} onSubmit={() => void task.run(sign)} actions={actions}>
      <Amount of={amount} />
      {review.kind !== 'voucher' && meaning}
      {syncEvery !== null && <p>{say('member.mustSync', { span: syncEvery })}</p>}
      <Warnings of={review.warnings} />
      {review.kind === 'voucher' ? (
        <Voucher review={review} />
      ) : review.kind === 'loan' ? (
        <Loan review={review} />
      ) : (
        <Membership review={review} />
      )}
      {review.kind === 'voucher' && meaning}
      {what === 'membershipIn' && <p class="quiet">{say('start.public')}</p>}
    </Screen>
  );
}

export const review = async (reading: Promise<Reviewed>): Promise<void> => go(<Reviewing reviewed={await reading} />);

export function Pay({
  title = say('pay.scan'),
  hint = say('pay.scanHint'),
}: { title?: string; hint?: string } = {}): VNode {
  return (
    <Screen title={title}>
      <Scanner hint={hint} onText={(text) => review(wallet.reviewScanned(text))} />
    </Screen>
  );
}
