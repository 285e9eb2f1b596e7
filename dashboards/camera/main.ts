import type { camera } from '../../nodes/hmi/camera';
import type { PictureInfo } from '../../nodes/hmi/widget';
import { addStyles, el, mark, onChange, span } from '../common/dom';
import { chip } from '../common/marks';
import { RELAXED_MS, widget, type Chosen } from '../common/widget';
import styles from './camera.css';

export const mount = widget<Chosen<typeof camera>, PictureInfo | undefined>(RELAXED_MS, ({ label, staleAfterS }) => {
  addStyles('takt-camera-styles', styles);
  const frame = el('div', { className: 'takt-frame' }, span('takt-faint', 'No picture yet.'));
  const [file, age] = [span('takt-faint'), span('takt-faint')];
  const element = el(
    'figure',
    { className: 'takt-camera' },
    el('figcaption', { className: 'takt-bar' }, span('takt-caption', label), file, age),
    frame,
  );
  const showAge = onChange(([text, isOld]: [string, boolean]) => {
    age.replaceChildren(isOld ? chip(`Old: ${text}`, 'warning') : text);
    mark(frame, 'old', isOld);
  });
  let shown: { url: string; takenAtMs: number } | undefined;
  let isLoading = false;

  /** It replaces the last one only when it is whole. One at a time, so a slow line just shows fewer. */
  async function load({ url, name, takenAtMs }: PictureInfo): Promise<void> {
    const image = el('img', { src: url, alt: label || 'Camera picture' });
    isLoading = true;
    const isWhole = await image.decode().then(
      () => true,
      () => false,
    );
    isLoading = false;
    if (isWhole) frame.replaceChildren(image);
    if (isWhole) file.textContent = name;
    shown = isWhole ? { url, takenAtMs } : shown;
  }

  function show(newest: PictureInfo | undefined): void {
    if (newest && newest.url !== shown?.url && !isLoading) void load(newest);
    if (!shown) return;
    const ageS = newest ? newest.ageS + (newest.takenAtMs - shown.takenAtMs) / 1000 : Infinity;
    const taken = new Date(shown.takenAtMs);
    showAge([ageS > 3600 ? taken.toLocaleString() : taken.toLocaleTimeString(), ageS > staleAfterS]);
  }

  return { element, show };
});
