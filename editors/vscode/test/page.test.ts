import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { test } from "node:test";
import { forPanel, readPage } from "../src/page";

const html = `<!doctype html>
<html lang="en">
<meta name="generator" content="Castoff">
<style>
body { margin: 2rem }
</style>
<pre>
&lt;img src="text"&gt;</pre>
<div><img src="a%20b-1.png" alt="show(heart)"></div>
<span><a href="a%20b-1.png">a b-1.png</a> a b.js:1</span>
<div><audio controls preload="metadata" src="a%20b-2.wav"></audio></div>
</html>
`;

function shown(html: string): string {
  return forPanel({ folder: "/w", html, version: 7 }, "panel:/$&", "panel:");
}

test("pictures and sounds get the panel's addresses, and displayed text stays as it is", () => {
  const page = shown(html);
  assert.ok(page.includes('<img src="panel:/$&/a%20b-1.png?7" alt="show(heart)">'));
  assert.ok(page.includes('<audio controls preload="metadata" src="panel:/$&/a%20b-2.wav?7">'));
  assert.ok(page.includes('&lt;img src="text"&gt;'));
  assert.ok(page.includes("<span>a b-1.png, from a b.js:1</span>"));
});

test("the policy stands before all of the page, and allows only its style and its files", () => {
  const page = shown(`<script>1</script>${html}`);
  const nonce = /<style nonce="([^"]+)">/.exec(page)?.[1];
  assert.ok(nonce);
  assert.deepEqual(page.split("\n", 2), [
    "<!doctype html>",
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src panel:; media-src panel:; ` +
      `style-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'">`,
  ]);
  assert.ok(!shown(html).includes(nonce));
});

test("only a whole page of Castoff's is read", async (context) => {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), "castoff-"));
  context.after(() => {
    fs.rmSync(root, { recursive: true });
  });
  const folder = path.join(root, "castoff-output");
  async function afterWriting(name: string, text: string): Promise<string | undefined> {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
    return (await readPage(path.join(root, "a.b.js")))?.html;
  }
  assert.equal(await readPage(path.join(root, "a.b.js")), undefined);
  assert.equal(await afterWriting("index.html", html), html);
  assert.equal(await afterWriting("index.html", html.slice(0, -20)), undefined);
  assert.equal(await afterWriting("index.html", "<html>Someone else's</html>\n"), undefined);
  assert.equal(await afterWriting("a.b-index.html", html), html);
});
