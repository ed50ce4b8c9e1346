import type { VNode } from 'preact';

const PATHS = {
  sell: 'M4 10v10h16V10M3 10l2-6h14l2 6zM10 20v-5h4v5',
  pay: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5M8 12h8',
  credit: 'M3 9l9-5 9 5zM6 12v5M12 12v5M18 12v5M4 20h16',
  activity: 'M5 6h14M5 12h14M5 18h9',
  settings: 'M4 7h9M19 7h1M4 17h1M11 17h9M16 4a3 3 0 100 6 3 3 0 000-6M8 14a3 3 0 100 6 3 3 0 000-6',
  back: 'M15 5l-7 7 7 7',
  next: 'M9 5l7 7-7 7',
  erase: 'M9 5h12v14H9l-6-7zM12.5 9.5l5 5M17.5 9.5l-5 5',
  sync: 'M20 12a8 8 0 01-14 5.3M4 12a8 8 0 0114-5.3M18 3v4h-4M6 21v-4h4',
  good: 'M12 2a10 10 0 100 20 10 10 0 000-20M7.5 12.3l3.2 3.2 5.8-6.5',
  risk: 'M12 3l10 18H2zM12 10v5M12 18v.1',
  stop: 'M8 2h8l6 6v8l-6 6H8l-6-6V8zM8.5 8.5l7 7M15.5 8.5l-7 7',
};

export function Icon({ name }: { name: keyof typeof PATHS }): VNode {
  return (
    <svg class={`icon ${name}-icon`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
