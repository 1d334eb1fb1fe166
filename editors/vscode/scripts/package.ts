/** Makes a .vsix. With `--target` and `--binary`, it is for that platform and has the program inside. */

import * as fs from "node:fs";
import * as path from "node:path";
import { parseArgs } from "node:util";
import { createVSIX } from "@vscode/vsce";
import { binaryName, BUNDLE_FOLDER, makeExecutable } from "../src/binary";

const USAGE = "usage: npm run package -- [--target PLATFORM --binary FILE] [--out FILE]";

/** npm starts a script in the extension's folder, but the user's paths are relative to their own. */
function fromUser(file: string): string {
  return path.resolve(process.env.INIT_CWD ?? ".", file);
}

async function main(): Promise<void> {
  const text = { type: "string" } as const;
  const { target, binary, out } = parseArgs({ options: { target: text, binary: text, out: text } }).values;
  if ((target === undefined) !== (binary === undefined)) {
    throw new Error("`--target` and `--binary` go together. A platform is a name such as `win32-x64` or `darwin-arm64`");
  }
  const removeBundle = (): void => {
    fs.rmSync(BUNDLE_FOLDER, { recursive: true, force: true });
  };
  // An interrupted run may have left the program of another platform.
  removeBundle();
  try {
    if (target !== undefined && binary !== undefined) {
      const bundled = path.join(BUNDLE_FOLDER, binaryName(target.startsWith("win32-")));
      fs.mkdirSync(BUNDLE_FOLDER);
      fs.copyFileSync(fromUser(binary), bundled);
      makeExecutable(bundled);
    }
    const packagePath = out === undefined ? undefined : fromUser(out);
    await createVSIX({ target, packagePath, useYarn: false, allowMissingRepository: true, skipLicense: true });
  } finally {
    removeBundle();
  }
}

main().catch((cause: unknown) => {
  console.error(`error: ${cause instanceof Error ? cause.message : String(cause)}\n${USAGE}`);
  process.exitCode = 1;
});
