import { InputError, quote } from '../../core/errors';

function toNumber(address: string): number | undefined {
  const octets = /^\d{1,3}(\.\d{1,3}){3}$/.test(address) ? address.split('.').map(Number) : [];
  return octets.length > 0 && octets.every((octet) => octet < 256)
    ? octets.reduce((sum, octet) => sum * 256 + octet)
    : undefined;
}

/** Reads a list of IPv4 addresses and networks. An empty one allows every client. */
export function clientFilter(list: string): (address: string) => boolean {
  const networks = list
    .split(/[\s,;]+/)
    .filter((entry) => entry !== '')
    .map((entry) => {
      const [, address = '', prefix = '32'] = /^([^/]+)(?:\/(\d{1,2}))?$/.exec(entry) ?? [];
      const [number, size] = [toNumber(address), 2 ** (32 - Number(prefix))];
      if (number === undefined || size < 1)
        throw new InputError(`${quote(entry)} is no IPv4 address; write one such as 127.0.0.1 or 127.0.0.0/24.`);
      return { first: number - (number % size), size };
    });
  if (networks.length === 0) return () => true;
  return (address) => {
    const number = toNumber(address) ?? -1;
    return networks.some(({ first, size }) => number >= first && number < first + size);
  };
}
