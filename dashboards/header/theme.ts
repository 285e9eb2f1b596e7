const COOKIE = 'taktline-theme';
const YEAR_S = 365 * 86_400;
export const THEMES = { auto: 'Auto', light: 'Light', dark: 'Dark' };

const prefersDark = matchMedia('(prefers-color-scheme: dark)');
let users = 0;

/** In a cookie, since the account pages run no script. */
export function chosenTheme(): string {
  return new RegExp(`${COOKIE}=(light|dark)`).exec(document.cookie)?.[1] ?? 'auto';
}

export function chooseTheme(theme: string): void {
  document.cookie = `${COOKIE}=${theme}; Path=/; Max-Age=${YEAR_S}; SameSite=Strict`;
  apply();
}

/** Call the result when the page goes. Pages without a header keep their own look. */
export function useTheme(): () => void {
  users++;
  apply();
  // A little later, since the next page most often has a header too.
  return () =>
    void setTimeout(() => {
      users--;
      apply();
    }, 500);
}

function apply(): void {
  const isDark = chosenTheme() === 'dark' || (chosenTheme() === 'auto' && prefersDark.matches);
  document.documentElement.classList.toggle('takt-dark', users > 0 && isDark);
}

prefersDark.addEventListener('change', apply);
