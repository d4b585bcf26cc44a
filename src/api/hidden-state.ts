// Private state for a class that has no entries to show. Unlike a `#private` field it is found through
// a Proxy too, and inside a function no deep wrapper or copy goes near it.

const STATE: unique symbol = Symbol("state");

export function hideState(owner: object, state: object): void {
  Object.defineProperty(owner, STATE, { value: () => state });
}

export function stateOf<State>(owner: object): State {
  return (owner as { [STATE](): State })[STATE]();
}
