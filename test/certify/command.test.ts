import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "@jest/globals";
import { packageFile } from "../../src/package.js";

const folder = mkdtempSync(join(tmpdir(), "uncross certify-"));
afterAll(() => rmSync(folder, { recursive: true }));

const node = (...words) => spawnSync(process.execPath, words, { cwd: folder, encoding: "utf8" });
const uncross = (words) => node(packageFile("bin/uncross.js"), ...words.split(" "));
const save = (name, content) => writeFileSync(join(folder, name), content);
const load = (name) => JSON.parse(readFileSync(join(folder, name), "utf8"));

test("the printed checker is the source file: under 400 lines, and with no import but Node's", () => {
  const { stdout } = uncross("verify --source");
  expect(stdout).toBe(readFileSync(packageFile("src/checker/checker.mjs"), "utf8"));
  expect(stdout.trimEnd().split("\n").length).toBeLessThan(400);
  expect(stdout.match(/\bimport[ (].*/g).filter((row) => !/from "node:\w+";$/.test(row))).toEqual([]);
});

test("a certificate holds for the command and for the checker alone, until its bound is raised", () => {
  save("checker.mjs", uncross("verify --source").stdout);
  symlinkSync("checker.mjs", join(folder, "link.mjs"));
  uncross("generate random --lines 60 -o wide.json");
  expect(uncross("certify wide.json -o proof.json")).toMatchObject({ status: 0, stdout: "", stderr: "" });
  const { cost, lowerBound } = load("proof.json");
  expect(lowerBound).toBe(JSON.parse(uncross("solve wide.json --format json").stdout).cost);
  expect(uncross("verify wide.json proof.json").stdout).toContain(`${cost} crossings, which is the optimum`);
  expect(node("checker.mjs", "wide.json", "proof.json")).toMatchObject({
    status: 0,
    stdout: `The certificate holds: cost ${cost}, lower bound ${cost}.\n`,
  });

  save("raised.json", JSON.stringify({ ...load("proof.json"), lowerBound: cost + 1 }));
  save("cut.json", '{ "format": ');
  for (const file of ["raised.json", "cut.json", "absent.json"]) {
    for (const result of [uncross(`verify wide.json ${file}`), node("link.mjs", "wide.json", file)])
      expect(result).toMatchObject({
        status: 1,
        stdout: "",
        stderr: expect.not.stringContaining("\n    at "),
      });
  }
});

test("the checker reads names, numbers as ids, reversed lines and a byte order mark as the command does", () => {
  const lines = [
    { id: 1, from: "Harbour", to: 4, fromSide: null },
    { id: "B", from: "Castle", to: "Market", fromSide: "TOP", toSide: "BOTTOM" },
  ];
  save(
    "typed.json",
    `\uFEFF${JSON.stringify({ stations: ["Harbour", "Market", "Castle", "Airport"], lines })}`,
  );
  uncross("certify typed.json -o typed-proof.json");
  const { stdout } = node(packageFile("src/checker/checker.mjs"), "typed.json", "typed-proof.json");
  expect(stdout).toContain("cost 1, lower bound 1");
});

test("at the time limit it warns, and what it writes holds", () => {
  uncross("generate random --lines 300 -o large.json");
  expect(uncross("certify large.json -t 0 -o early.json")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("stopped early"),
  });
  expect(uncross("verify large.json early.json").stdout).toContain("and none has fewer than 0");
});

test.each([
  ["verify", 2, "a file and its certificate"],
  ["verify a.json", 2, "a file and its certificate"],
  ["verify a.json b.json --source", 2, "--source alone"],
  ["certify tree.json", 1, "this is a network"],
])("%s fails", (words, status, message) => {
  uncross("generate tree --lines 5 -o tree.json");
  expect(uncross(words)).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
});
