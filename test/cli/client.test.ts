import { describe, expect, test } from "vitest";
import { eventually, exchange, startClient, startMock, startServer } from "../net/support.ts";
import { useCli } from "./support.ts";

const cli = useCli();
const AS_IF_ON_A_TERMINAL = ["--import", "data:text/javascript,process.stdin.isTTY=true"];

describe("wasm-pqueue client", () => {
  test("takes a file as Windows saves it, and waits for every reply", async () => {
    const { port } = await startServer();
    const input = "\ufeffUPDATE é 1\r\n\r\nUPDATE INFO 2\r\nNEXT\r\nNEXT";
    expect(await cli.run(["client", "-p", port], input)).toEqual({
      code: 0,
      stdout: "+OK\n+OK\n+INFO\n+é\n",
      stderr: "",
    });
  });

  test.each([
    ["pqueue", "info\nhelp\nnext\n", /^\+INFO\n(\+.+\n){5}USAGE.+\n( .+\n){5}\+-1\n$/],
    ["barbershop", "info\nnext\n", /^(\w+:.+\n){5}\+-1\n$/],
    ["barbershop-classic", "stats\nnext\n", /^(STAT .+\n){7}END\n-1\n$/],
  ])("follows the long replies of %s", async (dialect, input, expected) => {
    const { port } = await startServer({ dialect });
    const { code, stdout } = await cli.run(["client", "-p", port], input);
    expect(stdout).toMatch(expected);
    expect(code).toBe(0);
  });

  test("shows the counts, lists and revives", async () => {
    const server = await startServer();
    const queue = await startClient(server);
    await Promise.all([queue.push("é", 2), queue.push("b", 1)]);
    await (await queue.lease({ leaseMs: 600_000 })).fail();
    const input = "counts\nlist dead\nrevive é\n LIST ready 5\nlist dead\nlist none\nnext\n";
    const { code, stdout } = await cli.run(["client", "-p", server.port], input);
    expect(stdout.split("\n")).toEqual([
      "+ready:1 delayed:0 leased:0 dead:1",
      ...["+1", "+é 2 1"],
      "+1",
      ...["+2", "+é 2 0", "+b 1 0"],
      "+0",
      expect.stringMatching(/^-Invalid state/),
      "+é",
      "",
    ]);
    expect(code).toBe(1);
  });

  test("its help names only commands that the server has", async () => {
    const { stdout } = await cli.run(["client", "--help"]);
    const usages = stdout.match(/^ {2}[A-Z]{2}.{24}/gm);
    expect(usages.join()).toMatch(/COUNTS.*LIST.*REVIVE/);
    const input = usages
      .join("\n")
      .replace("STATE", "dead")
      .replace(/AMOUNT|\[LIMIT]/g, "1");
    expect((await cli.run(["client", "-p", (await startServer()).port], input)).code).toBe(0);
  });

  test("lets CLAIM wait for longer than the time-out", async () => {
    const { port } = await startServer();
    const { stdout } = await cli.run(
      ["client", "-p", port, "--timeout", 1],
      "SET a 1 1500\nCLAIM 5000 60000 3\n",
    );
    expect(stdout).toMatch(/^\+OK\n\+a 1 \S+ 1\n$/);
  });

  test("relays a long pipe in order, up to quit", async () => {
    const { port } = await startServer();
    const items = Array.from({ length: 20_000 }, (_, index) => `item${index}`);
    const updates = items.map((item) => `UPDATE ${item} 1\n`).join("");
    const input = `${updates}${"NEXT\n".repeat(items.length)}quit\nNEXT\n`;
    const { stdout } = await cli.run(["client", "-p", port], input);
    expect(stdout).toBe("+OK\n".repeat(items.length) + items.map((item) => `+${item}\n`).join(""));
  });

  test("passes invalid UTF-8 on to be refused, and exits with 1 after an error reply", async () => {
    const { port } = await startServer();
    const input = Buffer.from("UPDATE a\xff 1\nNEXT\n", "latin1");
    const { code, stdout } = await cli.run(["client", "-p", port], input);
    expect(stdout).toMatch(/^-Invalid item.*\n\+-1\n$/);
    expect(code).toBe(1);
  });

  test("prints the replies that came before the connection was lost", async () => {
    const { port } = await startMock((socket) => socket.end("+a\r\n"));
    const { code, stdout, stderr } = await cli.run(["client", "-p", port], "NEXT\nNEXT\n");
    expect([code, stdout]).toEqual([1, "+a\n"]);
    expect(stderr).toContain("lost the connection");
  });

  test("gives up on a silent server, and on an absent one", async () => {
    const { port, close } = await startMock(() => {});
    const silent = await cli.run(["client", "-p", port, "--timeout", 1], "NEXT\n");
    expect(silent).toMatchObject({ code: 1, stderr: expect.stringContaining("timed out") });
    await close();
    const absent = await cli.run(["client", "-p", port], "NEXT\n");
    expect(absent).toMatchObject({ code: 1, stderr: expect.stringContaining("cannot connect") });
  });

  test("prompts on a terminal until quit", async () => {
    const server = await startServer();
    const { child, output, exited } = cli.start(["client", "-p", server.port], AS_IF_ON_A_TERMINAL);
    child.stdin.write("UPDATE é 3\n");
    await eventually(() => expect(output.stdout).toMatch(/\n> \+OK\n> $/));
    child.stdin.write("list ready\n");
    await eventually(() => expect(output.stdout).toMatch(/\n> \+1\n\+é 3 0\n> $/));
    child.stdin.write("quit\n");
    expect((await exited).code).toBe(0);
    expect(await exchange(server, "SCORE é\n")).toBe("+3\r\n");
  });

  test("leaves the prompt when the server goes", async () => {
    const { port, close } = await startServer();
    const { output, exited } = cli.start(["client", "-p", port], AS_IF_ON_A_TERMINAL);
    await eventually(() => expect(output.stdout).toMatch(/> $/));
    await close();
    expect(await exited).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("server closed"),
    });
  });
});
