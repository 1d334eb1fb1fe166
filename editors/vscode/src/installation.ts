/** The one way to get a program to start, and so the one place that asks for the workspace's trust. */

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { binaryName, BUNDLE_FOLDER, findBinary, isProgram, makeExecutable } from "./binary";

/** The path of `castoff`. If there is none, or it may not be started, the user is told why. */
export function usableBinary(extensionFolder: string): string | undefined {
  if (!vscode.workspace.isTrusted) {
    const message = "Castoff checks and runs programs only in a workspace that you trust.";
    void offer(message, "Manage Trust", "workbench.trust.manage");
    return undefined;
  }
  const isWindows = process.platform === "win32";
  const bundled = path.join(extensionFolder, BUNDLE_FOLDER, binaryName(isWindows));
  // A package that was made on Windows cannot record that a file is executable.
  if (fs.existsSync(bundled) && !isProgram(bundled)) {
    makeExecutable(bundled);
  }
  const setting = vscode.workspace.getConfiguration("castoff").get<unknown>("path");
  const machine = { isWindows, home: os.homedir(), searchPath: process.env.PATH ?? "", isProgram };
  const found = findBinary(typeof setting === "string" ? setting : "", extensionFolder, machine);
  if ("problem" in found) {
    void offer(found.problem, "Open Setting", "workbench.action.openSettings", "castoff.path");
    return undefined;
  }
  return found.binary;
}

/** Shows a warning, with a button that runs a command of VS Code. */
async function offer(message: string, button: string, command: string, ...args: string[]): Promise<void> {
  if ((await vscode.window.showWarningMessage(message, button)) === button) {
    await vscode.commands.executeCommand(command, ...args);
  }
}
