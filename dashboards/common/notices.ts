import { el } from './dom';

const TOAST_MS = 6000;

let banner: HTMLElement | undefined;
let shownToast: HTMLElement | undefined;

/** It holds for the whole page, stock widgets included. */
export function markStale(isStale: boolean): void {
  if (isStale === (banner !== undefined)) return;
  const text = `No connection since ${new Date().toLocaleTimeString()}. This page is stale, and its controls are off.`;
  document.body.classList.toggle('takt-stale', isStale);
  document.querySelector('.v-main')?.toggleAttribute('inert', isStale);
  banner?.remove();
  banner = isStale
    ? document.body.appendChild(el('div', { className: 'takt-stale-banner', role: 'alert' }, text))
    : undefined;
}

/** Says for a few seconds why a command was refused. */
export function toast(text: string): void {
  const element = el('div', { className: 'takt-toast', role: 'alert' }, text);
  shownToast?.remove();
  shownToast = document.body.appendChild(element);
  setTimeout(() => element.remove(), TOAST_MS);
}
