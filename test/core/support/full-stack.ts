/** Tries `call` at every depth from the end of the stack, until there is room for it. */
export function callOnFullStack(call) {
  try {
    callOnFullStack(call);
  } catch {
    call();
  }
}
