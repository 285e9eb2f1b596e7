/**
 * Keeps what is no plain data, such as a running interpreter, beside a block's state. It outlasts a deploy as the state
 * does, but is never retained.
 */
export class Volatile<T> {
  private readonly byState = new WeakMap<object, T>();

  /** It is made anew if there is none, or if the old one no longer suits. */
  of(state: object, make: () => T, suits: (old: T) => boolean = () => true): T {
    const old = this.byState.get(state);
    const kept = old !== undefined && suits(old) ? old : make();
    this.byState.set(state, kept);
    return kept;
  }
}
