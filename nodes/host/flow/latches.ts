import type { SignalDeclaration } from '../../core/program';
import { normalAddress } from '../../core/signals';
import { restValue } from '../../core/values';
import type { SignalUse } from '../../hmi/widget';

/** A signal that an emergency button operates is retained, whatever the cell's dialog says of it. */
export function withLatchesRetained(
  declarations: readonly SignalDeclaration[],
  uses: readonly SignalUse[],
): readonly SignalDeclaration[] {
  const all = [...declarations];
  for (const { name, writes: type } of uses.filter(({ latches }) => latches)) {
    const index = all.findIndex((each) => each.name === name || normalAddress(each.address) === normalAddress(name));
    const declared = all[index];
    if (declared) all[index] = { ...declared, retain: true };
    else if (type)
      all.push({
        name,
        type,
        address: '',
        initial: restValue(type),
        onStop: 'off',
        substitute: undefined,
        retain: true,
        role: 'operator',
      });
  }
  return all;
}
