import type { PageLink } from '../../nodes/hmi/page-links';
import { addStyles, el, onChange } from '../common/dom';
import { widget } from '../common/widget';
import styles from './page-links.css';

const INTERVAL_MS = 2000;

export const mount = widget<object, PageLink[]>(INTERVAL_MS, () => {
  addStyles('takt-page-links-styles', styles);
  const element = el('nav', { className: 'takt-page-links', ariaLabel: 'Pages of this machine' });
  const linkTo = ({ name, url }: PageLink): HTMLElement =>
    el('a', { href: url, ariaCurrent: url === location.pathname ? 'page' : null }, name);
  return { element, show: onChange((links: PageLink[]) => element.replaceChildren(...links.map(linkTo))) };
});
