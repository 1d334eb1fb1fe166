import assert from "node:assert/strict";
import { test } from "node:test";
import { isMarked, MARKER } from "../src/marker";

test("a file asks for Castoff by a comment or by its interpreter", () => {
  for (const text of [
    MARKER,
    "//Castoff \r\n1;",
    "#!/usr/bin/env node\r\n// castoff\r\n",
    "#!/usr/bin/env castoff\n",
    "#!/usr/bin/env -S castoff --chapter 2\n",
    "#! /opt/bin/castoff",
  ]) {
    assert.ok(isMarked(text), text);
  }
});

test("a mere mention of Castoff does not ask for it", () => {
  for (const text of [
    "",
    "// castoff is a compiler\n",
    "// castoffs\n",
    "f(); // castoff\n",
    "f();\n// castoff\n",
    "#!/home/castoff/bin/node\n",
    "#!/usr/bin/env node castoff\n",
    "#!/usr/bin/env\ncastoff\n",
  ]) {
    assert.ok(!isMarked(text), text);
  }
});
