// TypeScript before 5.2 knows no `using`. These merge with the declarations of later versions.
declare global {
  interface SymbolConstructor {
    readonly dispose: unique symbol;
  }

  interface Disposable {
    [Symbol.dispose](): void;
  }
}

/** In a realm with no `Symbol.dispose`, compilers make `using` look for this registered symbol. */
export function allowUsing(prototype: Disposable): void {
  if (Symbol.dispose !== undefined) return;
  const method = Object.getOwnPropertyDescriptor(prototype, "undefined") as PropertyDescriptor;
  Object.defineProperty(prototype, Symbol.for("Symbol.dispose"), method);
  Reflect.deleteProperty(prototype, "undefined");
}
