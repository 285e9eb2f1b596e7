import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { InputError } from '../core/errors';

export const MIN_PASSWORD_LENGTH = 8;
export const MAX_PASSWORD_LENGTH = 200;
/** Of OWASP's equal choices for scrypt, one that a small controller has the memory for: 16 MB. */
const COST = { N: 2 ** 14, r: 8, p: 5 };
const KEY_BYTES = 32;

/** It carries its cost, so a later release can raise that. */
export interface PasswordHash {
  scrypt: typeof COST;
  salt: string;
  key: string;
}

/** For a name that has no account, so that its refusal takes as long as any other. */
export const NO_PASSWORD: PasswordHash = { scrypt: COST, salt: '', key: '' };

function derive(password: string, salt: string, cost: typeof COST): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they compose an accented letter.
    scrypt(password.normalize(), Buffer.from(salt, 'base64'), KEY_BYTES, cost, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

export async function hashPassword(password: string): Promise<PasswordHash> {
  if (password.length < MIN_PASSWORD_LENGTH || password.length > MAX_PASSWORD_LENGTH) {
    const fault = password.length < MIN_PASSWORD_LENGTH ? 'short' : 'long';
    throw new InputError(
      `The password is too ${fault}. Give ${MIN_PASSWORD_LENGTH} to ${MAX_PASSWORD_LENGTH} characters.`,
    );
  }
  const salt = randomBytes(16).toString('base64');
  return { scrypt: COST, salt, key: (await derive(password, salt, COST)).toString('base64') };
}

export async function isPassword(password: string, { scrypt: cost, salt, key }: PasswordHash): Promise<boolean> {
  const [given, stored] = [await derive(password, salt, cost), Buffer.from(key, 'base64')];
  return given.length === stored.length && timingSafeEqual(given, stored);
}
