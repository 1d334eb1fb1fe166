import assert from "node:assert/strict";
import { posix, win32 } from "node:path";
import { test } from "node:test";
import { findVariable, invocation } from "../src/invocation";

const language = { chapter: 2, variant: "typed", use: ["rune", "sound"] };
const flags = ["--chapter=2", "--variant=typed", "--use=rune", "--use=sound"];

test("the settings become flags, and only a run has a folder for its output", () => {
  assert.deepEqual(invocation("run", "/w/a.js", language, posix), {
    cwd: "/w",
    args: ["run", ...flags, "--output=castoff-output", "a.js"],
  });
  assert.deepEqual(invocation("profile", "c:\\my work\\a.js", language, win32), {
    cwd: "c:\\my work",
    args: ["profile", ...flags, "a.js"],
  });
});

test("a name is one argument, just as it is", () => {
  const name = "é $(a); `b` & 'c' %D%.js";
  assert.equal(invocation("run", `/w/${name}`, language, posix).args.at(-1), name);
  assert.equal(invocation("run", `c:\\w\\${name}`, language, win32).args.at(-1), name);
});

test("a name cannot become a flag or standard input", () => {
  assert.equal(invocation("run", "/w/-", language, posix).args.at(-1), "./-");
  assert.equal(invocation("run", "c:\\w\\--use=a.js", language, win32).args.at(-1), ".\\--use=a.js");
});

test("what VS Code would replace is found", () => {
  assert.equal(findVariable(["a.js", "/w/${command:x}/b"]), "/w/${command:x}/b");
  assert.equal(findVariable(["$a.js", "{a}.js", "$(a).js"]), undefined);
});
