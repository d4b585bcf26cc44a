export function element<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no element with the id "${id}"`);
  return found as Kind;
}

/** The value of the checked radio button in a group. */
export function chosen<Value extends string>(group: HTMLElement): Value {
  return (group.querySelector(":checked") as HTMLInputElement).value as Value;
}
