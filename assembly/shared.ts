// The module behind SharedQueue. It has no data segments or start function, so that instantiating
// it over a memory in use changes nothing.

export * from "./exports/locked";
