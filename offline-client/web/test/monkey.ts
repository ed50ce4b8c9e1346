// A user who means to sign a few things, and whose thumb and connection do as they please.

import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { PASSWORD } from '../tools/harness/market.js';

/** The same numbers in [0, 1) for the same seed. */
function seeded(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

/** Runs in the page. It sees what a user would: the top screen's words and the places of its buttons. */
function look() {
  const screen = document.querySelector('section:not([hidden])');
  const text = (selector) => screen?.querySelector(selector)?.textContent ?? null;
  const place = (button) => {
    const { x, y, width, height } = button.getBoundingClientRect();
    return { name: button.textContent, x: x + width / 2, y: y + height / 2 };
  };
  return {
    title: text('h1'),
    amount: text('.figure'),
    address: text('.address'),
    words: screen?.textContent ?? '',
    isRoot: !!document.querySelector('nav'),
    needsPassword: !!screen?.querySelector('input[type=password]'),
    actions: [...(screen?.querySelectorAll('.actions > button:enabled') ?? [])].map(place),
    others: [...document.querySelectorAll('nav button, section:not([hidden]) :is(.title, .notice) button')].map(place),
  };
}

const ACTIONS = ['send', 'reserve', 'cover', 'repay', 'notice', 'collect'];
const SIGNED = ['voucher', 'refund', 'loanOut', 'loanIn', 'membershipOut', 'membershipIn'];

export class Monkey {
  /** What each confirmation said that it has tapped on purpose, and each screen that has called something done. */
  readonly consents = [];
  readonly claims = [];
  readonly counts = {};
  readonly story = [];
  private readonly random;
  private lastAction;
  private offlineFor = 0;

  /** Each of `flows` leads from a tab to the confirmation of one kind of thing. */
  constructor(
    private readonly phone,
    private readonly flows,
    private readonly setOnline,
    seed,
  ) {
    this.random = seeded(seed);
  }

  private pick(items) {
    return items[Math.floor(this.random() * items.length)];
  }

  private note(what, detail = '') {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
    this.story.push(`${what} ${detail}`);
  }

  private says(key, text) {
    return this.phone.words(key).test(text ?? '');
  }

  /** The top screen, with what it asks to sign or reports on. Looking at it also checks it. */
  private async read() {
    // The compiler wraps each inner function in a helper of its own, which the page lacks.
    const screen = await this.phone.page.evaluate(`((__name) => (${look})())((inner) => inner)`);
    const button = screen.actions[0]?.name;
    const about = (kind) =>
      kind && { kind, amount: screen.amount && Number(screen.amount.replace(/,/g, '')), address: screen.address };
    const named = ACTIONS.find((kind) => screen.words.includes(this.phone.sentence(`action.${kind}.title`)));
    const confirming = this.says('confirm', button) && about(named);
    const signing = about(
      SIGNED.find(
        (kind) =>
          screen.title === this.phone.sentence(`sign.${kind}.title`) && this.says(`sign.${kind}.button`, button),
      ),
    );
    const done = ACTIONS.find((kind) => screen.title === this.phone.sentence(`action.${kind}.done`));
    const isOpen = ['action.underWay', 'action.unfinished'].some((key) => this.says(key, screen.title));

    if (confirming) this.lastAction = confirming;
    if (done || isOpen)
      assert.deepEqual(
        about(done ?? named),
        this.lastAction,
        `one action stands in for another:\n${this.story.join('\n')}`,
      );
    if (done) this.claims.push(about(done));
    if (['pay.voucher', 'pay.offer', 'pay.signed'].some((key) => screen.title === this.phone.sentence(key)))
      this.claims.push(about('signed'));
    return { ...screen, asks: confirming || signing, isUnderWay: this.says('action.underWay', screen.title) };
  }

  /** Taps a place on the glass, whatever is there by then, and sometimes again a moment later. */
  private async tap({ name, x, y }) {
    await this.phone.page.mouse.click(x, y);
    this.note('tap', name);
    if (this.random() > 0.4) return;
    const pause = this.random() * 250;
    // The pause is the page's own, so that a busy machine does not turn a double tap into two single ones.
    await this.phone.page.evaluate(
      `new Promise((resolve) => setTimeout(resolve, ${pause})).then(() => document.elementFromPoint(${x}, ${y})?.closest("button")?.click())`,
    );
    this.note('double tap');
  }

  private async mishap(screen) {
    const { page } = this.phone;
    const what = this.pick(['back', 'back', 'back', 'reload', 'offline', 'stray tap']);
    this.note(what);
    if (what === 'back' && !screen.isRoot) await page.goBack();
    if (what === 'stray tap' && screen.others.length > 0) await this.tap(this.pick(screen.others));
    if (what === 'reload') await page.reload().then(() => page.locator('nav').waitFor());
    if (what === 'offline') [this.offlineFor] = [1 + Math.floor(this.random() * 5), await this.setOnline(false)];
  }

  /** Does what the user who means it would do next. */
  private async proceed(screen, wanted) {
    if (screen.isUnderWay) return sleep(1_000);
    if (screen.isRoot) {
      const kind = this.pick(wanted);
      this.note('start', kind);
      return this.flows[kind](this.pick.bind(this));
    }
    const [main] = screen.actions;
    const isStuck =
      !screen.asks && (await this.phone.page.locator('section:not([hidden]) .actions [role=alert]').count()) > 0;
    if (!main || isStuck) return this.phone.page.goBack();
    if (screen.needsPassword) await this.phone.field('field.password').fill(PASSWORD);
    // A reader takes a moment, in which the screen may change.
    await sleep(550);
    const now = await this.read();
    if (now.title !== screen.title || now.actions[0]?.name !== main.name) return;
    if (now.asks) this.consents.push(now.asks);
    await this.tap(now.actions[0]);
  }

  /** Goes on for `least` steps, and then until it has confirmed every kind of thing. */
  async play(least) {
    for (let step = 0; ; step++) {
      const lacking = Object.keys(this.flows).filter((kind) => !this.consents.some((consent) => consent.kind === kind));
      if (step >= least && lacking.length === 0) return this.setOnline(true);
      assert.ok(step < 10 * least, `it never got to confirm: ${lacking}\n${this.story.slice(-40).join('\n')}`);
      if (this.offlineFor > 0 && --this.offlineFor === 0) await this.setOnline(true);
      const screen = await this.read();
      this.note('step', JSON.stringify([screen.title, screen.amount]));
      if (this.random() < 0.22) await this.mishap(screen);
      else await this.proceed(screen, lacking.length > 0 ? lacking : Object.keys(this.flows));
      await sleep(this.random() * 300);
    }
  }
}
