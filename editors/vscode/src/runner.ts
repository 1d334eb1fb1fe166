/**
 * Runs `castoff` on a file, one run at a time.
 *
 * A run is a task with a `ProcessExecution`. So Castoff has a real terminal, in which Ctrl-C and
 * `prompt` work, no shell stands between, and the output stays when the program has ended.
 */

import * as vscode from "vscode";
import { type Action, findVariable, invocation, type Language } from "./invocation";

const TASK_TYPE = "castoff";

/** Runs a file, and resolves when the run has ended. */
export async function run(binary: string, action: Action, file: vscode.Uri): Promise<void> {
  const { cwd, args } = invocation(action, file.fsPath, language());
  const variable = findVariable([binary, cwd, ...args]);
  if (variable !== undefined) {
    throw new Error(`VS Code would take part of “${variable}” for a variable. Rename it to have no “\${”.`);
  }
  const scope = vscode.workspace.getWorkspaceFolder(file) ?? vscode.TaskScope.Workspace;
  const execution = new vscode.ProcessExecution(binary, args, { cwd });
  const task = new vscode.Task({ type: TASK_TYPE }, scope, action, "Castoff", execution, []);
  // The terminal takes the keyboard, for `prompt` and Ctrl-C.
  task.presentationOptions = { focus: true, clear: true, echo: false };
  await endOf(await vscode.tasks.executeTask(task));
}

/** Ends the run that is still going, if there is one. */
export async function stop(): Promise<void> {
  for (const execution of vscode.tasks.taskExecutions.filter((it) => it.task.definition.type === TASK_TYPE)) {
    execution.terminate();
    await endOf(execution);
  }
}

function endOf(execution: vscode.TaskExecution): Promise<void> {
  if (!vscode.tasks.taskExecutions.includes(execution)) {
    return Promise.resolve();
  }
  return new Promise((resolve) => {
    const listener = vscode.tasks.onDidEndTask((event) => {
      if (event.execution === execution) {
        listener.dispose();
        resolve();
      }
    });
  });
}

function language(): Language {
  const settings = vscode.workspace.getConfiguration("castoff");
  return {
    chapter: settings.get<number | null>("chapter") ?? 4,
    variant: settings.get<string | null>("variant") ?? "auto",
    // The server also takes a single name for a list.
    use: [settings.get<string[] | string | null>("use") ?? []].flat(),
  };
}
