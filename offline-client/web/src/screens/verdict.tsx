// The answer to a voucher, and what lies behind it.

import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useLayoutEffect } from 'preact/hooks';
import { Icon } from '../parts/icons.js';
import { Account, Amount, Button, Facts, Heading, Name, Problem, Screen, Warnings } from '../parts/layout.js';
import { back, finish, go, swap } from '../parts/navigation.js';
import { Distribution, LoanNetwork } from '../parts/pictures.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import { syncSoon } from '../wallet/syncing.js';
import type { Cause, Taken, VerdictView } from '../wallet/types.js';
import { causeOf, explain, sayCause } from '../words/explain.js';
import { format, say } from '../words/say.js';
import { Outcome } from './outcome.js';

type Code = Cause['code'];

/** These say that the camera has not seen a voucher yet, so the search goes on. */
const NOT_YET: Code[] = ['wrong_message', 'no_message', 'too_much_text', 'damaged_message', 'several_messages'];
/** These are the phone's own faults, so the same voucher may do once they are mended. */
const PASSING: Code[] = ['disk_full', 'storage_failed'];
/** These answer no open request, so they are no sale, but may still pay something. */
const CASHABLE: Code[] = ['no_such_request', 'request_expired', 'request_cancelled', 'request_of_backup'];

const codeOf = (thrown: unknown): Code => causeOf(thrown)?.code ?? 'other';

/** A colour, a shape and a word each say the same. */
function Sign(props: {
  tone: 'good' | 'risk' | 'stop';
  word: string;
  children: ComponentChildren;
  more?: ComponentChildren;
}): VNode {
  useLayoutEffect(() => {
    performance.mark('verdict');
    navigator.vibrate?.(props.tone === 'stop' ? [120, 80, 120, 80, 120] : 60);
  }, []);
  return (
    <div class={`screen verdict ${props.tone}`}>
      <div class="body" tabIndex={0}>
        <div class="hero">
          <Icon name={props.tone} />
          <Heading>{props.word}</Heading>
          {props.children}
        </div>
      </div>
      <div class="actions">
        {props.more}
        <Button onClick={back}>{say('done')}</Button>
      </div>
    </div>
  );
}

/** Tells the wallet that the shop has seen the verdict on a sale. If that is lost, a second scan only says more than it need. */
function useShown(id: string): void {
  useEffect(() => void wallet.noteShown(id).catch(() => undefined), [id]);
}

function Details({ verdict, insist }: { verdict: VerdictView; insist: () => Promise<void> }): VNode {
  const task = useTask();
  const isCertain = verdict.at_risk === '0';
  const reasons = [verdict.main_reason ?? [], verdict.objections, isCertain ? [] : verdict.reasons].flat();
  const anyway = !verdict.sale.accepted && (
    <Button look="danger" isBusy={task.isBusy} onClick={() => void task.run(insist)}>
      {say('details.anyway', { amount: verdict.at_risk })}
    </Button>
  );
  return (
    <Screen title={say('details')} actions={anyway}>
      <Facts
        rows={[
          [say('fact.from'), <Account who={verdict.payer} />],
          [say('field.amount'), format.money(verdict.amount)],
          [say('verdict.guaranteed'), format.money(verdict.guaranteed)],
          [say('fact.guarantor'), verdict.guarantor && <Name who={verdict.guarantor} />],
          [say('details.chance'), !isCertain && format.chance(verdict.chance)],
        ]}
      />
      <h2>{say('details.distribution')}</h2>
      <Distribution bars={verdict.bars} />
      {reasons.length > 0 && (
        <>
          <h2>{say('details.why')}</h2>
          <ul class="card reasons">
            {reasons.map((reason, place) => (
              <li key={place}>{sayCause(reason)}</li>
            ))}
          </ul>
        </>
      )}
      <h2>{say('details.network')}</h2>
      {verdict.network?.loans.length ? (
        <LoanNetwork network={verdict.network} />
      ) : (
        <p class="quiet">{say('details.noLoans')}</p>
      )}
      {!isCertain && <p class="quiet">{say('details.caveat')}</p>}
      <Problem cause={task.failure} />
    </Screen>
  );
}

function Decided({ verdict, insist }: { verdict: VerdictView; insist: () => Promise<void> }): VNode {
  const { id, accepted, sync_by: syncBy, allowance_needed: allowance } = verdict.sale;
  const { at_risk: atRisk, guaranteed } = verdict;
  useShown(id);
  const why = verdict.clock ?? verdict.declined_for;
  const more = (
    <Button look="plain" onClick={() => go(<Details verdict={verdict} insist={insist} />)}>
      {say('details')}
    </Button>
  );
  return (
    <Sign
      tone={!accepted ? 'stop' : atRisk === '0' ? 'good' : 'risk'}
      word={say(verdict.is_refund ? 'verdict.refunded' : accepted ? 'verdict.accepted' : 'verdict.declined')}
      more={more}
    >
      <Amount of={verdict.amount} />
      <p class="loud">
        {!accepted
          ? say('verdict.keepGoods')
          : atRisk === '0'
            ? say('verdict.guaranteed')
            : say('verdict.atRisk', { amount: atRisk })}
      </p>
      {!accepted && why && <p>{sayCause(why)}</p>}
      {!accepted && guaranteed !== '0' && atRisk !== '0' && <p>{say('verdict.lessWouldDo', { amount: guaranteed })}</p>}
      {!accepted && allowance && <p>{say('verdict.allowanceNeeded', { amount: allowance })}</p>}
      {accepted && atRisk !== '0' && <p>{say('verdict.chance', { chance: verdict.chance })}</p>}
      {accepted && guaranteed !== '0' && syncBy && <p>{say('verdict.syncBy', { date: Date.parse(syncBy) })}</p>}
      <p>
        <Name who={verdict.payer} />
        {verdict.memo && (
          <>
            {' '}
            · <bdi>{verdict.memo}</bdi>
          </>
        )}
      </p>
      <Warnings of={verdict.warnings} />
    </Sign>
  );
}

/** An old voucher, or one whose verdict was cut off. */
function TakenBefore({ sale }: { sale: Taken }): VNode {
  const wasShown = sale.was_shown ?? true;
  useShown(sale.id);
  return (
    <Sign tone={wasShown ? 'stop' : 'risk'} word={say('verdict.taken')}>
      <p class="loud">{say(wasShown ? 'verdict.notNew' : 'verdict.notShown')}</p>
      <p>{say('verdict.takenWhy', sale)}</p>
    </Sign>
  );
}

function Refused({ cause, text, request }: { cause: unknown; text: string; request: string | null }): VNode {
  const task = useTask();
  const { text: why, detail } = explain(cause);
  const keep = async (): Promise<void> => {
    await wallet.cash(text);
    syncSoon();
    finish(<Outcome title={say('verdict.kept')} text={say('verdict.keptWhy')} tone="risk" />);
  };
  const [label, act] = PASSING.includes(codeOf(cause))
    ? [say('boot.again'), () => judge(text, request)]
    : CASHABLE.includes(codeOf(cause))
      ? [say('verdict.keep'), keep]
      : [];
  return (
    <Sign
      tone="stop"
      word={say('verdict.declined')}
      more={
        act && (
          <Button look="plain" isBusy={task.isBusy} onClick={() => void task.run(act)}>
            {label}
          </Button>
        )
      }
    >
      <p class="loud">{say('verdict.keepGoods')}</p>
      <p>{why}</p>
      {detail && <small lang="en">{detail}</small>}
      <Problem cause={task.failure} />
    </Sign>
  );
}

/** Shows the verdict on `text`, or fails if that is no voucher. The wallet answers only once it has stored the sale. */
export async function judge(text: string, request: string | null, force = false): Promise<void> {
  try {
    const verdict = await wallet.accept(text, request, force);
    if (verdict.sale.accepted) syncSoon();
    finish(<Decided verdict={verdict} insist={() => judge(text, request, true)} />);
  } catch (cause) {
    if (NOT_YET.includes(codeOf(cause))) throw cause;
    const refusal = causeOf(cause);
    const sale = refusal?.code === 'already_taken' && refusal.taken;
    // The request stays below this, since the customer may have answered it too.
    swap(sale ? <TakenBefore sale={sale} /> : <Refused cause={cause} text={text} request={request} />);
  }
}
