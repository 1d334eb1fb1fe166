/**
 * Finds the `castoff` program.
 *
 * The result is always a full path. Given a bare name, Windows would look in the current folder
 * first, and so could start a program that came with the user's files.
 */

import { execFile } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { promisify } from "node:util";

/** Long enough for a virus scanner to read the program at its first start. */
const START_TIMEOUT_MS = 20_000;

/** The folder of the extension in which a package for one platform has the program. */
export const BUNDLE_FOLDER = "bin";

/** What the search needs to know of the machine. */
export interface Machine {
  isWindows: boolean;
  home: string;
  /** The value of `PATH`. */
  searchPath: string;
  isProgram: (file: string) => boolean;
}

export type Found = { binary: string } | { problem: string };

export function binaryName(isWindows: boolean): string {
  return isWindows ? "castoff.exe" : "castoff";
}

/** The program that the setting names, or else the extension's own, or else the one on the path. */
export function findBinary(setting: string, extensionFolder: string, machine: Machine): Found {
  if (setting !== "") {
    return fromSetting(setting, machine);
  }
  const paths = machine.isWindows ? path.win32 : path.posix;
  const binary = [paths.join(extensionFolder, BUNDLE_FOLDER), ...machine.searchPath.split(paths.delimiter)]
    .map(unquoted)
    .filter((folder) => paths.isAbsolute(folder))
    .map((folder) => paths.join(folder, binaryName(machine.isWindows)))
    .find(machine.isProgram);
  if (binary === undefined) {
    return {
      problem:
        "The program “castoff” is not on the PATH. Install it as Castoff's README says: with Rust, " +
        "run “cargo install --locked --path crates/castoff” in its repository. Then restart VS Code. " +
        "If you have it already, give its place in the setting “castoff.path”.",
    };
  }
  return { binary };
}

function fromSetting(setting: string, machine: Machine): Found {
  const paths = machine.isWindows ? path.win32 : path.posix;
  let binary = unquoted(setting).replace(/^~(?=[/\\])/, () => machine.home);
  if (!paths.isAbsolute(binary)) {
    return { problem: `The setting “castoff.path” must be a full path, but is “${setting}”.` };
  }
  // Windows gives a `.bat` or `.cmd` file to its shell, which would then read the arguments.
  if (machine.isWindows && !binary.toLowerCase().endsWith(".exe")) {
    binary += ".exe";
  }
  if (!machine.isProgram(binary)) {
    return { problem: `The setting “castoff.path” names “${binary}”, but there is no such program.` };
  }
  return { binary };
}

/** Windows allows quotes round an entry of `PATH`, and its "Copy as path" adds them. */
function unquoted(text: string): string {
  return text.replace(/^"(.*)"$/, "$1");
}

/** Fails unless a program starts and is Castoff. The client would wait for any other in silence. */
export async function verify(binary: string): Promise<void> {
  const options = { timeout: START_TIMEOUT_MS, killSignal: "SIGKILL", windowsHide: true } as const;
  const answer = await promisify(execFile)(binary, ["--version"], options).then(({ stdout }) => stdout, String);
  if (!answer.startsWith("castoff ")) {
    throw new Error(`“${binary}” is not a Castoff that runs on this system. “--version” gave: ${answer}`);
  }
}

export function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

export function makeExecutable(file: string): void {
  fs.chmodSync(file, 0o755);
}
