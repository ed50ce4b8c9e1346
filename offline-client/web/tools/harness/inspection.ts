// What every screen is held to.

import axe from 'axe-core';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { SCREEN } from './browsers.js';

const NARROW = { width: 320, height: 568 };

const VIOLATIONS = `axe.run().then(({ violations }) => violations.map(({ id, nodes }) => id + ': ' + nodes[0].html))`;

const MISFITS = `[...document.querySelectorAll('html, .body, .actions, nav, button, .button')]
  .filter((box) => box.offsetWidth)
  .flatMap((box) => [
    box.scrollWidth > box.clientWidth + 1 && 'too wide',
    box.matches('button') && Math.min(box.offsetWidth, box.offsetHeight) < 44 && 'too small',
    box.matches('.body') && box.clientHeight < Math.min(120, box.scrollHeight) && 'no room to read',
  ].filter(Boolean).map((fault) => fault + ': ' + box.outerHTML.slice(0, 200)))`;

async function photograph(page: Page, name: string): Promise<void> {
  // In Firefox a picture takes an inline style, which the app's own policy forbids.
  if (page.context().browser()?.browserType().name() === 'firefox') return;
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

async function resize(page: Page, size: typeof SCREEN, text: string): Promise<void> {
  await page.setViewportSize(size);
  await page.evaluate(`document.documentElement.style.fontSize = '${text}'`);
}

/** What axe finds, and what is too wide or too small: as it is, and at 320 px with text at 200%. */
export async function faultsOn(page: Page, name: string): Promise<string[]> {
  await page.evaluate(`window.axe ? 0 : void (0, function () { ${axe.source} }).call(window)`);
  const plain = [...(await page.evaluate<string[]>(VIOLATIONS)), ...(await page.evaluate<string[]>(MISFITS))];
  await photograph(page, name);
  await resize(page, NARROW, '200%');
  const large = await page.evaluate<string[]>(MISFITS);
  await photograph(page, `${name}.large`);
  await resize(page, SCREEN, '');
  return [...plain, ...large.map((fault) => `with large text, ${fault}`)];
}
