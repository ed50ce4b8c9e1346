// The two pictures behind a verdict.

import type { VNode } from 'preact';
import type { BarView, NetworkView } from '../wallet/types.js';
import { markOf } from '../words/marks.js';
import { format, say } from '../words/say.js';

const WIDTH = 320;
const RING_STEP = 92;
const TOP = 24;
/** A ring with more parties than this has no room for their names. The list below the picture has them. */
const NAMED = 3;

export function Distribution({ bars }: { bars: BarView[] }): VNode {
  return (
    <ul class="card bars">
      {[...bars].reverse().map(({ low, high, chance }) => (
        <li key={low}>
          <span>{low === high ? format.money(low) : say('details.range', { low, high })}</span>
          <b>{format.chance(chance)}</b>
          <span class="bar" style={{ '--share': chance }} />
        </li>
      ))}
    </ul>
  );
}

const nameOf = (name: string): string => (/^\w{46,}$/.test(name) ? markOf(name) : name);
const brief = (name: string): string => ([...name].length > 13 ? `${[...name].slice(0, 12).join('')}…` : name);

/** The payer at the top, and below it each further ring of lenders. */
export function LoanNetwork({ network: { parties, loans, left_out: leftOut } }: { network: NetworkView }): VNode {
  const placed = parties.map((party) => {
    const beside = parties.filter(({ ring }) => ring === party.ring).length;
    return { ...party, beside, x: ((party.place + 0.5) * WIDTH) / beside, y: TOP + party.ring * RING_STEP };
  });
  const ends = loans.flatMap(({ from, to, amount }) => {
    const lender = placed[from];
    const borrower = placed[to];
    return lender && borrower ? [{ lender, borrower, amount }] : [];
  });
  return (
    <div class="card network">
      <svg
        viewBox={`0 0 ${WIDTH} ${Math.max(...placed.map(({ y }) => y)) + 44}`}
        role="img"
        aria-label={say('details.network')}
      >
        {ends.map(({ lender: a, borrower: b }) => (
          <path key={`${a.name} ${b.name}`} d={`M${a.x} ${a.y}C${a.x} ${a.y - 40} ${b.x} ${b.y + 60} ${b.x} ${b.y}`} />
        ))}
        {placed.map(({ name, reputation, ring, beside, x, y }) => (
          <g key={name} class={ring === 0 ? 'payer' : undefined} transform={`translate(${x} ${y})`}>
            <circle r="15" />
            <text y="3.5" class="inside">
              {format.rate(Math.min(reputation, 0.99), 0)}
            </text>
            {beside <= NAMED && <text y="31">{brief(nameOf(name))}</text>}
          </g>
        ))}
      </svg>
      <ul>
        {ends.map(({ lender, borrower, amount }, place) => (
          <li key={place}>
            {say('details.lends', {
              amount,
              text: nameOf(lender.name),
              who: { name: nameOf(borrower.name), address: '' },
            })}
          </li>
        ))}
      </ul>
      <small>
        {say('details.networkKey')} {leftOut > 0 && say('details.leftOut', { count: leftOut })}
      </small>
    </div>
  );
}
