import { inspect } from "node:util";
import { describe, expect, test, vi } from "vitest";
import { ConnectionError, connect } from "../../src/net/index.ts";
import { exposureWarning } from "../../src/net/server/access.ts";
import { makeCertificate } from "../support/certificate.ts";
import { needOpenSsl } from "../support/requirements.ts";
import { crlf, exchange, openSocket, scratchFolder, startClient, startServer } from "./support.ts";

const password = "sésame";
const REQUIRED = "-Authentication required: send AUTH first";

test("nothing runs before the password, which no log shows", async () => {
  const log = [];
  const server = await startServer({ password, onDebug: (line) => log.push(line) });
  const talk = [
    ["UPDATE a 1", REQUIRED],
    ["HELP", REQUIRED],
    [password, REQUIRED],
    ["AUTH sésam", "-Invalid password"],
    [`auth ${password}`, "+OK"],
    [` AUTH ${password} again`, "-Invalid command or arguments"],
    ["NEXT", "+-1"],
  ];
  const replies = await exchange(server, crlf(talk.map(([line]) => line)));
  expect(replies).toBe(crlf(talk.map(([, reply]) => reply)));
  expect(log.join()).toContain("NEXT");
  expect(log.join()).not.toContain("sam");
});

test("five wrong passwords end the connection", async () => {
  const onWarning = vi.fn();
  const server = await startServer({ password, onWarning });
  const replies = await exchange(server, `${"AUTH no\n".repeat(5)}AUTH ${password}\n`);
  expect(replies).toBe("-Invalid password\r\n".repeat(5));
  expect(onWarning.mock.calls[0][0]).toContain("too many wrong passwords");
});

test("the client logs in on each of its connections, and keeps the password to itself", async () => {
  const server = await startServer({ password });
  await expect(startClient(server, { password: "no" })).rejects.toThrow("refused the password");
  await expect((await startClient(server)).next()).rejects.toThrow("Authentication required");
  const queue = await startClient(server, { password });
  await queue.push("a", 1, { delayMs: 30 });
  expect(await queue.popAsync()).toEqual(["a", 1n]);
  expect(inspect(queue, { depth: null })).not.toContain(password);
});

test("a full server is not taken for a wrong password", async () => {
  const server = await startServer({ password, maxConnections: 1 });
  await startClient(server, { password });
  await expect(startClient(server, { password })).rejects.toThrow("too many connections");
});

test.each([
  [{ password: "" }, "password must be non-empty"],
  [{ password: "top secret" }, /^password must be .* with no white space$/],
  [{ password, dialect: "barbershop" }, "needs the pqueue dialect"],
  [{ tls: true }, "tls must be an object with a key and a cert"],
  [{ tls: { key: "x", cert: "y" } }, "cannot use the TLS key and certificate"],
])("the options %j are refused", (options, message) =>
  expect(startServer(options)).rejects.toThrow(message),
);

test.each([
  ["127.0.0.1", false, false],
  ["127.8.0.1", false, false],
  ["::1", false, false],
  ["::ffff:127.0.0.1", false, false],
  ["0.0.0.0", false, true],
  ["::", false, true],
  ["192.0.2.1", false, true],
  ["0.0.0.0", true, false],
])("listening on %s (password: %s) is warned of: %s", (address, hasPassword, isWarned) => {
  expect(exposureWarning(address, hasPassword) !== undefined).toBe(isWarned);
});

describe.each(["pqueue", "barbershop", "barbershop-classic"])("a web page and %s", (dialect) => {
  test.each(["/", `/${"x".repeat(5000)}`])(
    "a POST runs nothing, and is logged (%#)",
    async (path) => {
      const onWarning = vi.fn();
      const server = await startServer({ dialect, onWarning });
      await exchange(server, "UPDATE 7 1\n");
      const request = { method: "POST", body: "\nNEXT\nUPDATE 8 9\n" };
      await expect(fetch(`http://127.0.0.1:${server.port}${path}`, request)).rejects.toThrow();
      await vi.waitUntil(() => onWarning.mock.calls.length);
      expect(onWarning.mock.calls[0][0]).toContain("an HTTP request");
      expect(await exchange(server, "NEXT\n")).toMatch(/^\+?7\r\n$/);
    },
  );
});

describe.skipIf(!needOpenSsl())("TLS", () => {
  test("a client that trusts the certificate works, and others are refused", async () => {
    const { key, cert } = makeCertificate(await scratchFolder());
    const server = await startServer({ tls: { key, cert }, password });
    const { port } = server;
    await expect(connect({ port, tls: true, password })).rejects.toThrow("self-signed");
    await expect(connect({ port, password })).rejects.toThrow(ConnectionError);
    const queue = await startClient(server, { tls: { ca: cert }, password });
    const signal = AbortSignal.timeout(100);
    await expect(queue.popAsync({ signal })).rejects.toMatchObject({ name: "TimeoutError" });
    await queue.push("a", 1, { delayMs: 30 });
    expect(await queue.popAsync()).toEqual(["a", 1n]);

    const stalled = await openSocket(server);
    await queue.peek();
    await server.close();
    expect(await stalled.closed).toBe("");
  });
});
