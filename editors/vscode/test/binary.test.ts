import assert from "node:assert/strict";
import { test } from "node:test";
import { findBinary, type Found, isProgram, type Machine, verify } from "../src/binary";

function unix(searchPath: string, ...programs: string[]): Machine {
  return { isWindows: false, home: "/home/u", searchPath, isProgram: (file) => programs.includes(file) };
}

function windows(searchPath: string, ...programs: string[]): Machine {
  return { ...unix(searchPath, ...programs), isWindows: true, home: "C:\\Users\\u" };
}

function problem(found: Found): string {
  assert.ok("problem" in found);
  return found.problem;
}

test("the setting comes first, then the extension's program, then the path in its order", () => {
  const machine = unix("/none:/a:/b", "/home/u/own", "/ext/bin/castoff", "/a/castoff", "/b/castoff");
  assert.deepEqual(findBinary("~/own", "/ext", machine), { binary: "/home/u/own" });
  assert.deepEqual(findBinary("", "/ext", machine), { binary: "/ext/bin/castoff" });
  assert.deepEqual(findBinary("", "/general", machine), { binary: "/a/castoff" });
});

test("with no program, the user is told how to get one", () => {
  assert.match(problem(findBinary("", "/ext", unix("/a"))), /cargo install/);
});

test("a wrong setting is reported, and no other program takes its place", () => {
  assert.match(problem(findBinary("/gone", "/ext", unix("/a", "/a/castoff"))), /“\/gone”.*no such program/);
});

test("the current folder is never searched", () => {
  const machine = unix(":.:bin", "castoff", "./castoff", "bin/castoff");
  assert.match(problem(findBinary("", "/ext", machine)), /not on the PATH/);
  assert.match(problem(findBinary("./castoff", "/ext", machine)), /full path/);
});

test("Windows has drives, semicolons, quotes and .exe", () => {
  const binary = "D:\\My Tools\\castoff.exe";
  const machine = windows('C:\\Windows;"D:\\My Tools"', binary);
  for (const setting of ["", binary, `"${binary}"`, "D:\\My Tools\\castoff"]) {
    assert.deepEqual(findBinary(setting, "C:\\ext", machine), { binary });
  }
});

test("a batch file is no program, since a shell would read its arguments", () => {
  const machine = windows("C:\\a", "C:\\a\\castoff.cmd", "C:\\a\\castoff.bat");
  assert.match(problem(findBinary("", "C:\\ext", machine)), /not on the PATH/);
  assert.match(problem(findBinary("C:\\a\\castoff.cmd", "C:\\ext", machine)), /no such program/);
});

test("a folder or a missing file is no program", () => {
  assert.deepEqual([process.execPath, __dirname, `${__filename}.gone`].map(isProgram), [true, false, false]);
});

test("another program, or one that cannot start, is refused with what it gave", async () => {
  await assert.rejects(verify(process.execPath), /is not a Castoff.*gave: v\d+/);
  await assert.rejects(verify(`${__filename}.gone`), /is not a Castoff.*ENOENT/);
});
