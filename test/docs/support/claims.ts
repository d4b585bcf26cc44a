// A trailing comment that gives a value is a claim about its line, and the test checks it.

const LOGGED = /^(.*)\bconsole\.log\((.*)\);\s*\/\/ (.+)$/;
const EVALUATED =
  /^(\s*)((?:await )?[\w.]+[(.[].*);\s*\/\/ ((?:".*"|\[.*\]|\{.*\}|-?[\d.]+n?|true|false|undefined|-?Infinity)(?:: .*)?)$/;

/** Makes the lines with claims write what they give to file descriptor 3. */
export function instrument(code) {
  const claims = [];
  const lines = code.split("\n").map((line) => {
    const logged = line.match(LOGGED);
    const [, before, values, claim] = logged ?? line.match(EVALUATED) ?? [];
    if (claim === undefined) return line;
    const index = claims.push({ line: line.trim(), claim }) - 1;
    return `${before}__report(${index}, __util.${logged ? "format" : "inspect"}(${values}));`;
  });
  const prelude = `import * as __fs from "node:fs"; import * as __util from "node:util";
    const __report = (...report) => __fs.writeSync(3, JSON.stringify(report) + "\\n");`;
  return { claims, code: [prelude, ...lines].join("\n") };
}

const bare = (text) => text.replace(/[\s"']/g, "");

/** The claims that `reports` contradict. A line that ran many times gave all its values in turn. */
export function falseClaims(claims, reports) {
  const values = reports
    .split("\n")
    .filter(Boolean)
    .map((report) => JSON.parse(report));
  return claims
    .map((claim, index) => {
      const given = values.filter(([from]) => from === index).map(([, value]) => value);
      return { ...claim, actual: given.join(", ") };
    })
    .filter(({ claim, actual }) => !`${bare(claim)}:`.startsWith(`${bare(actual)}:`));
}
