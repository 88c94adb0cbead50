/** The part of anywidget's interface that the views use. Saved pages provide it too. */
export interface Model<State> {
  get<Key extends keyof State>(key: Key): State[Key];
  set<Key extends keyof State>(key: Key, value: State[Key]): void;
  on(event: string, callback: (...args: never[]) => void): void;
  save_changes(): void;
  send(message: unknown, callbacks?: undefined, buffers?: ArrayBufferView[]): void;
}

export interface Context<State> {
  model: Model<State>;
  el: HTMLElement;
  /** Aborted when the view is removed. The host then drops the view's model listeners. */
  signal: AbortSignal;
  host: { getModel<Other>(reference: string): Promise<Model<Other>> };
}

export function watch<State>(
  model: Model<State>,
  keys: (keyof State & string)[],
  callback: () => void,
): void {
  for (const key of keys) model.on(`change:${key}`, callback);
}

export function commit<State>(model: Model<State>, changes: Partial<State>): void {
  for (const key of Object.keys(changes) as (keyof State)[]) {
    model.set(key, changes[key] as State[keyof State]);
  }
  model.save_changes();
}
